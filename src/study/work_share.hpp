#pragma once

#include <cstddef>
#include <cstdint>

#include "study/stop.hpp"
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
  // `largest_chunk` is told the position at which the chunk begins.
  using ChunkLimit = std::function<std::size_t(std::size_t)>;
  WorkShare(const World& world, std::size_t items, std::size_t batch, ChunkLimit largest_chunk);

  // Empty once there is no more for this rank.
  Chunk next();
  // Orders the next chunk shortly before it is needed, which hides the root's delay.
  void ask_ahead();
  // Every rank calls this once. `work` takes chunks, and often calls the function that it is given, in which
  // the root answers the others and shows the progress. An error or a stop cancels what is left.
  void work_through(const StopCondition& stop, const std::function<void()>& show_progress,
                    const std::function<void(const std::function<void()>& attend)>& work);

  void count_finished() { ++finished_; }
  // On the root: by all ranks, as far as it has heard.
  [[nodiscard]] std::size_t finished() const { return finished_; }

 private:
  enum class Request : std::uint64_t { more, leave, stop_all };

  [[nodiscard]] std::size_t chunk_size(std::size_t left) const;
  Chunk hand_out();
  void serve();
  // The root then waits for the others.
  void leave(bool stop_all, const std::function<void()>& while_waiting);
  void send(Request request);
  Chunk receive();

  const World& world_;
  std::size_t items_, batch_;
  ChunkLimit largest_chunk_;
  std::size_t first_size_;
  std::size_t handed_out_;
  std::size_t finished_ = 0;
  std::size_t working_;
  bool started_ = false;
  bool asked_ = false;
};

}  // namespace monorun
