#pragma once

#include <cstddef>
#include <cstdint>

#include "study/world.hpp"

namespace monorun {

// Positions begin ... end - 1 in the list of paths to compute.
struct Chunk {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
};

// Hands out the list to whichever rank is free. The root keeps the count and answers between pieces of its
// own work, with plain messages: one-sided MPI is not available on every network.
class WorkShare {
 public:
  WorkShare(const World& world, std::size_t items, std::size_t batch, std::size_t largest_chunk);

  // Empty once there is no more for this rank.
  Chunk next();
  // Orders the next chunk shortly before it is needed, which hides the root's delay.
  void ask_ahead();
  // The root calls this often. It does nothing on other ranks.
  void serve();
  // Every rank ends with this, and the root then waits for the others. `stop_all` cancels what is left.
  void leave(bool stop_all, const std::function<void()>& while_waiting);

  void count_finished() { ++finished_; }
  // On the root: by all ranks, as far as it has heard.
  [[nodiscard]] std::size_t finished() const { return finished_; }

 private:
  enum class Request : std::uint64_t { more, leave, stop_all };

  [[nodiscard]] std::size_t chunk_size(std::size_t left) const;
  Chunk hand_out();
  void send(Request request);
  Chunk receive();

  const World& world_;
  std::size_t items_, batch_, largest_chunk_, first_size_;
  std::size_t handed_out_;
  std::size_t finished_ = 0;
  std::size_t working_;
  bool started_ = false;
  bool asked_ = false;
};

}  // namespace monorun
