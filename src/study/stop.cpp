#include "study/stop.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <csignal>
#include <cstdio>

#include "base/environment.hpp"
#include "base/text.hpp"

namespace monorun {
namespace {

std::atomic<int> signalled{0};

// One task of an array has the array's own number, which alone would name them all.
std::optional<std::string> own_job() {
  const auto job = environment_number("SLURM_JOB_ID");
  if (!job) return std::nullopt;
  const auto task = environment_number("SLURM_ARRAY_TASK_ID");
  return task && environment_number("SLURM_ARRAY_JOB_ID") == job ? fmt::format("{:.0f}_{:.0f}", *job, *task)
                                                                 : fmt::format("{:.0f}", *job);
}

// SLURM_JOB_END_TIME comes second, as it does not follow a change of the limit.
std::optional<double> seconds_left_in_job() {
  const auto job = own_job();
  if (const std::string answer = job ? ask_squeue("--jobs=" + *job + " --format=%L") : ""; !answer.empty())
    return parse_duration(answer);
  const auto end = environment_number("SLURM_JOB_END_TIME");
  return end ? std::optional(*end - static_cast<double>(std::time(nullptr))) : std::nullopt;
}

std::optional<double> amount(std::string_view text) {
  const auto value = to_number(text);
  return value && *value >= 0 && std::isfinite(*value) ? value : std::nullopt;
}

}  // namespace

// The user's variables for it would filter the job out, or add lines.
std::string ask_squeue(const std::string& options) {
  const std::string command = fmt::format(
      "unset SLURM_CLUSTERS $(env | sed -n 's/^\\(SQUEUE_[A-Z_]*\\)=.*/\\1/p'); "
      "timeout 10 squeue --noheader {} 2>/dev/null",
      options);
  FILE* output = popen(command.c_str(), "r");  // NOLINT(cert-env33-c): it holds no user's text
  if (output == nullptr) return "";
  std::array<char, 64> line{};
  const bool answered = std::fgets(line.data(), line.size(), output) != nullptr;
  pclose(output);
  return answered ? line.data() : "";
}

void catch_stop_signals() {
  for (const int signal : {SIGUSR1, SIGTERM, SIGINT}) {
    struct sigaction action {};
    action.sa_handler = [](int number) { signalled = number; };
    action.sa_flags = SA_RESTART | (signal == SIGINT ? static_cast<int>(SA_RESETHAND) : 0);
    sigaction(signal, &action, nullptr);
  }
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
}

void release_stop_signals() {
  for (const int signal : {SIGUSR1, SIGTERM, SIGINT}) static_cast<void>(std::signal(signal, SIG_DFL));
  if (signalled != 0) static_cast<void>(std::raise(signalled));
}

void StopCondition::stop_within(double seconds) {
  const double deadline = clock_.seconds() + seconds;
  deadline_ = std::min(deadline_.value_or(deadline), deadline);
}

bool StopCondition::reached() const {
  return signalled != 0 || (deadline_ && clock_.seconds() >= *deadline_);
}

KeepGoing StopCondition::with_grace() const {
  return [this, since = Stopwatch()] { return !reached() || since.seconds() < 1; };
}

std::optional<double> parse_duration(std::string_view text) {
  const std::string lower = lower_case(trim(text));
  text = lower;
  for (const auto& [unit, seconds] : {std::pair('s', 1.0), {'m', 60}, {'h', 3600}, {'d', 86400}}) {
    if (!text.ends_with(unit)) continue;
    const auto count = amount(trim(text.substr(0, text.size() - 1)));
    return count ? std::optional(*count * seconds) : std::nullopt;
  }
  const std::size_t dash = text.find('-');
  const bool has_days = dash != std::string_view::npos;
  const auto days = has_days ? amount(text.substr(0, dash)) : 0.0;
  const auto parts = split(text.substr(has_days ? dash + 1 : 0), ':');
  if (!days || parts.size() > 3) return std::nullopt;
  double total = *days * 86400;
  double unit = has_days || parts.size() == 3 ? 3600 : 60;
  for (const std::string_view part : parts) {
    const auto count = amount(part);
    if (!count) return std::nullopt;
    total += *count * unit;
    unit /= 60;
  }
  return total;
}

std::optional<double> working_time_in_job() {
  const auto left = seconds_left_in_job();
  if (!left || *left <= 0) return std::nullopt;  // we are running, so an end in the past is wrong
  return *left - std::min(std::clamp(*left / 20, 15.0, 180.0), *left / 2);
}

}  // namespace monorun
