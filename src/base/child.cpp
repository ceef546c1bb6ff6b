#include "base/child.hpp"

#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <system_error>
#include <utility>

namespace monorun {

Child::Child(std::vector<std::string> words) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw std::system_error(errno, std::generic_category(), "Cannot start " + words[0]);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO})
    posix_spawn_file_actions_adddup2(&files, ends[1], stream);
  sigset_t blocked;
  sigemptyset(&blocked);
  for (const int signal : {SIGUSR1, SIGTERM, SIGINT}) sigaddset(&blocked, signal);
  posix_spawnattr_t settings;
  posix_spawnattr_init(&settings);
  posix_spawnattr_setsigmask(&settings, &blocked);
  posix_spawnattr_setflags(&settings, POSIX_SPAWN_SETSIGMASK);
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  const int error = posix_spawn(&process_, pointers[0], &files, &settings, pointers.data(), environ);
  posix_spawnattr_destroy(&settings);
  posix_spawn_file_actions_destroy(&files);
  close(ends[1]);
  socket_ = ends[0];
  if (error == 0) return;
  close(socket_);
  throw std::system_error(error, std::generic_category(), "Cannot start " + words[0]);
}

Child::~Child() {
  if (process_ > 0) kill(process_, SIGKILL);
  finish();
  close(socket_);
}

void Child::write(std::string_view bytes) const {
  for (ssize_t sent = 0; !bytes.empty() && sent >= 0; bytes.remove_prefix(std::max<ssize_t>(sent, 0)))
    sent = TEMP_FAILURE_RETRY(send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL));
}

bool Child::has_answered() const {
  pollfd watched{socket_, POLLIN, 0};
  return poll(&watched, 1, 1) > 0;
}

std::size_t Child::read(std::span<char> buffer) const {
  return std::max<ssize_t>(0, TEMP_FAILURE_RETRY(::read(socket_, buffer.data(), buffer.size())));
}

int Child::finish() {
  int status = 0;
  if (process_ > 0) TEMP_FAILURE_RETRY(waitpid(process_, &status, 0));
  process_ = 0;
  return status;
}

}  // namespace monorun
