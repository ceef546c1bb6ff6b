#include "study/progress.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "base/messages.hpp"
#include "base/text.hpp"

namespace monorun {
namespace {

bool writes_to_terminal() {
  if (isatty(STDERR_FILENO) != 0) return true;
  // mpirun passes our output on through a pipe, so ask where its own goes.
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr) return false;
  std::error_code ignored;
  const std::filesystem::path parent = fmt::format("/proc/{}", getppid());
  const std::string launcher = std::filesystem::read_symlink(parent / "exe", ignored).filename();
  const std::string target = std::filesystem::read_symlink(parent / "fd/2", ignored);
  return launcher.ends_with("run") && (target.starts_with("/dev/pts/") || target.starts_with("/dev/tty"));
}

}  // namespace

Progress::Progress(std::size_t done_before, std::size_t total, std::string things)
    : done_before_(done_before),
      total_(total),
      things_(std::move(things)),
      on_terminal_(writes_to_terminal()),
      next_time_(on_terminal_ ? 0 : 5) {}

Progress::~Progress() {
  if (on_terminal_) static_cast<void>(std::fputs("\r\033[K", stderr));
}

void Progress::show(std::size_t done_in_this_run) {
  const double now = clock_.seconds();
  if (done_in_this_run != last_done_) {
    last_done_ = done_in_this_run;
    expected_end_ = now * static_cast<double>(total_ - done_before_) / static_cast<double>(done_in_this_run);
  }
  if (now < next_time_) return;
  next_time_ = now + (on_terminal_ ? 0.2 : std::clamp(now / 2, 10.0, 600.0));
  const std::size_t done = done_before_ + done_in_this_run;
  std::string text = fmt::format("{}/{} {} ({}%), {} elapsed", done, total_, things_, 100 * done / total_,
                                 format_duration(now));
  if (done_in_this_run > 0)
    text += fmt::format(", about {} left", format_duration(std::max(0.0, expected_end_ - now)));
  if (!on_terminal_) return tell("{}", text);
  const std::string bar = fmt::format("\r[{:<16}] {}\033[K", std::string(16 * done / total_, '#'), text);
  static_cast<void>(std::fputs(bar.c_str(), stderr));
}

}  // namespace monorun
