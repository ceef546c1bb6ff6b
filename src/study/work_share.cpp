#include "study/work_share.hpp"

#include <mpi.h>

#include <algorithm>
#include <array>
#include <utility>

#include "base/numbers.hpp"

namespace monorun {
namespace {

constexpr int tag = 1;
constexpr std::size_t full_vector = 8;

using Packet = std::array<std::uint64_t, 2>;

bool has_message(int from, MPI_Status& status) {
  int found = 0;
  // Open MPI looks at its queue before it reads the network, so news shows on the second look.
  for (int look = 0; look < 2 && found == 0; ++look) MPI_Iprobe(from, tag, MPI_COMM_WORLD, &found, &status);
  return found != 0;
}

Packet receive_from(int rank) {
  Packet message{};
  MPI_Recv(message.data(), 2, MPI_UINT64_T, rank, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  return message;
}

void send_to(int rank, Packet message) {
  MPI_Send(message.data(), 2, MPI_UINT64_T, rank, tag, MPI_COMM_WORLD);
}

}  // namespace

WorkShare::WorkShare(const World& world, std::size_t items, std::size_t batch, ChunkLimit largest_chunk)
    : world_(world),
      items_(items),
      batch_(batch),
      largest_chunk_(std::move(largest_chunk)),
      first_size_(std::min<std::size_t>(chunk_size(items), divide_up(items, world.size()))),
      handed_out_(std::min(items, first_size_ * world.size())),
      working_(world.size() - 1) {}

// Chunks shrink towards the end, so that slow and fast ranks finish together, but still fill a vector.
std::size_t WorkShare::chunk_size(std::size_t left) const {
  if (left == 0) return 0;
  const std::size_t last_share = std::min(batch_, divide_up(left, world_.size() * full_vector) * full_vector);
  const std::size_t half_share = left / (2 * world_.size() * batch_) * batch_;
  return std::min({left, largest_chunk_(items_ - left), std::max(last_share, half_share)});
}

Chunk WorkShare::hand_out() {
  const std::size_t begin = handed_out_;
  handed_out_ += chunk_size(items_ - begin);
  return {begin, handed_out_};
}

void WorkShare::work_through(const StopCondition& stop, const std::function<void()>& show_progress,
                             const std::function<void(const std::function<void()>& attend)>& work) {
  const std::function attend = [&] {
    serve();
    if (world_.is_root()) show_progress();
  };
  world_.together([&] {
    try {
      work(attend);
    } catch (...) {
      leave(true, attend);
      throw;
    }
    leave(stop.reached(), attend);
  });
}

Chunk WorkShare::next() {
  if (!std::exchange(started_, true)) {
    // The first chunk needs no message, so a large job does not start with a queue at the root.
    return {std::min(items_, world_.rank() * first_size_),
            std::min(items_, (world_.rank() + 1) * first_size_)};
  }
  if (world_.is_root()) {
    serve();
    return hand_out();
  }
  ask_ahead();
  return receive();
}

void WorkShare::ask_ahead() {
  if (!world_.is_root() && !std::exchange(asked_, true)) send(Request::more);
}

void WorkShare::send(Request request) {
  send_to(0, {static_cast<std::uint64_t>(request), std::exchange(finished_, 0)});
}

Chunk WorkShare::receive() {
  for (MPI_Status status; !has_message(0, status);) pause_briefly();
  asked_ = false;
  const auto [begin, end] = receive_from(0);
  return {begin, end};
}

void WorkShare::serve() {
  if (!world_.is_root()) return;
  for (MPI_Status status; working_ > 0 && has_message(MPI_ANY_SOURCE, status);) {
    const Packet message = receive_from(status.MPI_SOURCE);
    const auto request = static_cast<Request>(message[0]);
    finished_ += message[1];
    if (request == Request::stop_all) handed_out_ = items_;
    if (request == Request::more) {
      const Chunk chunk = hand_out();
      send_to(status.MPI_SOURCE, {chunk.begin, chunk.end});
    } else {
      --working_;
    }
  }
}

void WorkShare::leave(bool stop_all, const std::function<void()>& while_waiting) {
  if (!world_.is_root()) {
    if (asked_) receive();
    return send(stop_all ? Request::stop_all : Request::leave);
  }
  if (stop_all) handed_out_ = items_;
  for (serve(); working_ > 0; serve()) {
    while_waiting();
    pause_briefly();
  }
}

}  // namespace monorun
