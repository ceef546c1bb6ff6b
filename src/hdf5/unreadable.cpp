#include "hdf5/unreadable.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "hdf5/handle.hpp"

namespace monorun::hdf5 {
namespace {

// From version 3 on, a superblock has flags for "open for writing" and "open for SWMR". It starts at byte 0,
// or after a user block at 512, 1024 and so on.
bool has_writers_mark(const Descriptor& file) {
  constexpr std::string_view signature = "\x89HDF\r\n\x1a\n";
  std::array<char, 12> head{};
  for (off_t start = 0; pread(file.number(), head.data(), head.size(), start) == std::ssize(head);
       start = start == 0 ? 512 : 2 * start) {
    if (std::string_view(head.data(), signature.size()) == signature)
      return head[8] == 3 && (static_cast<unsigned char>(head[11]) & 0b101U) != 0;
  }
  return false;
}

}  // namespace

void refuse_if_unreadable(const std::filesystem::path& path, bool to_write) try {
  const Descriptor file(path, to_write ? O_RDWR : O_RDONLY);
  if (has_writers_mark(file)) {
    throw InputError(fmt::format(
        "{} is marked as open for writing or SWMR by another program. Close it there. If that program has "
        "ended, remove the mark with: h5clear -s {}",
        path.string(), shell_word(path.string())));
  }
  if (user_asks_for_locks() && flock(file.number(), LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(fmt::format(
        "{} is locked by a program that has it open for writing, such as a notebook. Close it there, or "
        "unset HDF5_USE_FILE_LOCKING.",
        path.string()));
  }
} catch (const std::system_error& error) {
  throw InputError(fmt::format("{}. {}", error.what(),
                               error.code() == std::errc::permission_denied
                                   ? "Check the permissions of the file and its directories."
                                   : "Mend that, and try again."));
}

}  // namespace monorun::hdf5
