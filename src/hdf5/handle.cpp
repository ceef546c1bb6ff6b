#include "hdf5/handle.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <system_error>

#include "base/environment.hpp"

namespace monorun::hdf5 {
namespace {

constexpr const char* locking_variable = "HDF5_USE_FILE_LOCKING";

struct Trace {
  std::string reason;  // the innermost
  int system_error = 0;
  bool shows_bad_content = false;
};

herr_t add_to_trace(unsigned depth, const H5E_error2_t* error, void* data) {
  Trace& trace = *static_cast<Trace*>(data);
  const std::string_view text = error->desc == nullptr ? "" : error->desc;
  if (depth == 0)
    trace.reason = text.substr(0, text.find_first_of(":\n"));  // the rest is addresses and flags
  // HDF5 passes on the system's reason in its text alone.
  if (const std::size_t at = text.rfind("errno = "); at != std::string_view::npos)
    std::from_chars(text.data() + at + 8, text.data() + text.size(), trace.system_error);
  const hid_t kind = error->min_num;
  if (kind == H5E_NOTHDF5 || kind == H5E_TRUNCATED || (depth == 0 && kind == H5E_NOTFOUND))
    trace.shows_bad_content = true;
  return 0;
}

}  // namespace

bool user_asks_for_locks() {
  static const bool asks = [] {
    const std::string word = lower_case(environment_text(locking_variable).value_or(""));
    return word == "true" || word == "1" || word == "best_effort";
  }();
  return asks;
}

void start_library() {
  // The variable overrules what a program asks for, so any reader's lock would stop a run.
  if (user_asks_for_locks()) setenv(locking_variable, "FALSE", 1);
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

std::string library_version() {
  unsigned major = 0;
  unsigned minor = 0;
  unsigned release = 0;
  H5get_libversion(&major, &minor, &release);
  return fmt::format("{}.{}.{}", major, minor, release);
}

void fail(std::string_view action) {
  const int last_error = errno;
  Trace trace;
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, add_to_trace, &trace);
  // MPI-IO passes on no reason of the system's.
  if (last_error == ENOSPC || last_error == EDQUOT || last_error == EFBIG || last_error == EIO)
    trace.system_error = last_error;
  if (trace.system_error != 0) {
    throw Error(
        fmt::format("HDF5 could not {}: {}", action, std::generic_category().message(trace.system_error)),
        Fault::system);
  }
  if (trace.reason == "file write failed")
    trace.reason += ", most likely on a full disk or quota";  // a short write
  throw Error(fmt::format("HDF5 could not {}: {}", action, trace.reason),
              trace.shows_bad_content ? Fault::content : Fault::unknown);
}

}  // namespace monorun::hdf5
