#include "cli/progress_line.hpp"

#include <unistd.h>

#include "base/messages.hpp"

namespace monorun {

void ProgressLine::show(const std::function<std::string()>& text) {
  if (Clock::now() < due_) return;
  is_on_screen_ = isatty(STDERR_FILENO) == 1;
  due_ = Clock::now() + std::chrono::milliseconds(is_on_screen_ ? 200 : 10000);
  if (!is_on_screen_) return tell("{}", text());
  static_cast<void>(std::fputs(fmt::format("\rmonorun: {}\033[K", text()).c_str(), stderr));
}

void ProgressLine::clear() {
  if (std::exchange(is_on_screen_, false)) static_cast<void>(std::fputs("\r\033[K", stderr));
}

}  // namespace monorun
