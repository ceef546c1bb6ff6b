#include "store/lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <condition_variable>
#include <mutex>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace monorun {
namespace {

using namespace std::chrono_literals;
namespace fs = std::filesystem;

fs::path lock_path(const fs::path& directory) { return directory / "study.lock"; }

// Tells a process from a later one with its number. Empty if it has ended.
std::string start_time(std::string_view process) {
  const std::string status = first_line(fmt::format("/proc/{}/stat", process));
  const auto fields = split(std::string_view(status).substr(status.rfind(')') + 1), ' ');
  return fields.size() > 20 && fields[1] != "Z" ? std::string(fields[20]) : "";
}

// Opening the file makes NFS ask the server. 0 if the file is gone.
std::time_t last_touched(const fs::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  struct stat status {};
  if (file < 0) return 0;
  fstat(file, &status);
  close(file);
  return status.st_mtime;
}

bool owner_is_alive(const fs::path& path) {
  const std::string record = first_line(path);
  const auto owner = split(record, ' ');  // host, process, start time
  if (owner.size() != 3) return false;
  if (owner[0] == host_name()) return !owner[2].empty() && start_time(owner[1]) == owner[2];
  // Clocks differ between nodes, so only a very old heartbeat is proof. Otherwise watch it.
  const std::time_t first = last_touched(path);
  if (std::time(nullptr) - first > 600) return false;
  for (int look = 0; look < 50; ++look) {
    std::this_thread::sleep_for(200ms);
    if (const std::time_t now = last_touched(path); now != first) return now != 0;
  }
  return false;
}

// Waits a little, as `status` holds the lock for an instant, and a killed run until its memory is freed.
bool is_locked_by_another(const Descriptor& file) {
  for (int attempt = 0; attempt < 50; ++attempt) {
    if (flock(file.number(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return false;
    std::this_thread::sleep_for(10ms);
  }
  return true;
}

bool is_unlinked(const Descriptor& file) {
  struct stat status {};
  return fstat(file.number(), &status) == 0 && status.st_nlink == 0;
}

}  // namespace

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

DirectoryLock::DirectoryLock(const fs::path& directory) : path_(lock_path(directory)) {
  const auto refuse = [&] {
    const std::string record = first_line(path_);
    const auto owner = split(record, ' ');
    throw InputError(fmt::format(
        "Another run is working in {}{}. Wait for it, stop it, or choose another --out.", directory.string(),
        owner.size() == 3 ? fmt::format(" (process {} on {})", owner[1], owner[0]) : ""));
  };
  bool takes_over = false;
  do {
    file_.emplace(path_, O_RDWR | O_CREAT | O_APPEND);
    if (is_locked_by_another(*file_)) refuse();
    takes_over = lseek(file_->number(), 0, SEEK_END) > 0;
    if (takes_over && owner_is_alive(path_)) refuse();
  } while (is_unlinked(*file_));  // its owner has just finished

  // Without flock two runs may get here together. Both append, and the first line wins.
  const std::string process = std::to_string(getpid());
  const std::string record = fmt::format("{} {} {}", host_name(), process, start_time(process));
  try {
    if (takes_over) fs::resize_file(path_, 0);
    file_->write(record + "\n");
    file_->sync();
  } catch (const std::system_error&) {
    // As on a full disk. A lock that is left says that a run was killed, which is still true of an earlier
    // one.
    if (!takes_over) unlink(path_.c_str());
    throw;
  }
  if (takes_over) std::this_thread::sleep_for(50ms);  // a rival that also found it stale truncates by then
  if (first_line(path_) != record) refuse();

  heartbeat_ = std::jthread([number = file_->number()](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any sleeper;
    while (!sleeper.wait_for(lock, stop, 1s, [&] { return stop.stop_requested(); }))
      futimens(number, nullptr);
  });
}

DirectoryLock::~DirectoryLock() { unlink(path_.c_str()); }

bool DirectoryLock::exists(const fs::path& directory) { return last_touched(lock_path(directory)) != 0; }

bool DirectoryLock::is_held(const fs::path& directory) {
  const int file = open(lock_path(directory).c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return false;
  const bool locked = flock(file, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  close(file);
  return locked || owner_is_alive(lock_path(directory));
}

}  // namespace monorun
