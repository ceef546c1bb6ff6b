#include "study/world.hpp"

#include <mpi.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdlib>
#include <optional>
#include <thread>

#include "base/errors.hpp"
#include "base/messages.hpp"
#include "study/launcher.hpp"

namespace monorun {
namespace {

using namespace std::chrono_literals;

struct Failure {
  std::string message;
  bool is_input_error = false;
};

std::optional<Failure> attempt(const std::function<void()>& step) {
  try {
    step();
    return std::nullopt;
  } catch (const InputError& error) {
    return Failure{error.what(), true};
  } catch (const std::bad_alloc&) {
    return Failure{"A rank ran out of memory. Lower run.memory, or give the job more."};
  } catch (const std::exception& error) {
    return Failure{error.what()};
  }
}

}  // namespace

void pause_briefly() { std::this_thread::sleep_for(200us); }

World::World() {
  const Launch launch = prepare_launch();
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  int rank = 0;
  int size = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  rank_ = static_cast<std::size_t>(rank);
  size_ = static_cast<std::size_t>(size);
  try {
    launch.check(size_);
  } catch (const InputError&) {
    MPI_Finalize();
    throw;
  }
}

World::~World() {
  // A launcher kills all ranks once one exits with a code, so none leaves before the root has had its say.
  static_cast<void>(std::fflush(nullptr));
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();
}

void World::together(const std::function<void()>& step) const {
  Failure failure = attempt(step).value_or(Failure{});
  const bool failed = !failure.message.empty();
  int first_failed = static_cast<int>(failed ? rank_ : size_);
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD, &request);
  // The others may be stuck in a collective call that this rank has left. Lower ranks give up first.
  const auto give_up = std::chrono::steady_clock::now() + 15s + 50ms * std::min<std::size_t>(rank_, 200);
  for (int complete = 0; MPI_Request_get_status(request, &complete, MPI_STATUS_IGNORE), complete == 0;
       pause_briefly()) {
    if (!failed || std::chrono::steady_clock::now() < give_up) continue;
    tell("error: {}", failure.message);
    MPI_Abort(MPI_COMM_WORLD, failure.is_input_error ? 2 : 1);
  }
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  if (first_failed == static_cast<int>(size_)) return;
  broadcast_from(failure.message, first_failed);
  broadcast_bytes(&failure.is_input_error, sizeof(bool), first_failed);
  if (failure.is_input_error) throw InputError(failure.message);
  throw std::runtime_error(failure.message);
}

void World::on_root(const std::function<void()>& step) const {
  together([&] {
    if (is_root()) step();
  });
}

void World::collect(std::size_t senders, std::span<std::string> parts,
                    const std::function<void()>& take) const {
  constexpr int tag = 2;  // WorkShare has 1
  if (!is_root() && rank_ < senders) {
    for (const std::string& part : parts)
      MPI_Send(part.data(), static_cast<int>(part.size()), MPI_BYTE, 0, tag, MPI_COMM_WORLD);
  }
  int from = 1;
  const auto receive = [&] {
    if (from >= static_cast<int>(senders)) return false;
    for (std::string& part : parts) {
      MPI_Status status;
      MPI_Probe(from, tag, MPI_COMM_WORLD, &status);
      int size = 0;
      MPI_Get_count(&status, MPI_BYTE, &size);
      part.resize(static_cast<std::size_t>(size));
      MPI_Recv(part.data(), size, MPI_BYTE, from, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    ++from;
    return true;
  };
  on_root([&] {
    try {
      for (take(); receive();) take();
    } catch (...) {
      while (receive()) continue;  // the senders wait until then
      throw;
    }
  });
}

std::uint64_t World::running_sum(std::uint64_t value) {
  MPI_Scan(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
  return value;
}

void World::broadcast_bytes(void* data, std::size_t bytes, int from) {
  MPI_Bcast(data, static_cast<int>(bytes), MPI_BYTE, from, MPI_COMM_WORLD);
}

void World::add_up(std::span<double> values) {
  if (values.empty()) return;
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                MPI_COMM_WORLD);
}

std::uint64_t World::sum(std::uint64_t value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
  return value;
}

std::uint64_t World::least(std::uint64_t value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_MIN, MPI_COMM_WORLD);
  return value;
}

void World::join_flags(std::span<std::uint8_t> flags) {
  MPI_Allreduce(MPI_IN_PLACE, flags.data(), static_cast<int>(flags.size()), MPI_UINT8_T, MPI_BOR,
                MPI_COMM_WORLD);
}

void World::abort(int exit_code) const {
  static_cast<void>(std::fflush(nullptr));
  if (!is_root()) std::this_thread::sleep_for(10s);  // the root reports first, and ends us
  if (size_ > 1) MPI_Abort(MPI_COMM_WORLD, exit_code);
  _exit(exit_code);
}

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string version = text.data();
  return version.substr(0, version.find_first_of(",\n"));
}

}  // namespace monorun
