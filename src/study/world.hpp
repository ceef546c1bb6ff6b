#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <span>
#include <string>
#include <type_traits>

namespace monorun {

// The MPI ranks of this job. One exists at a time, and only the thread that made it calls MPI.
class World {
 public:
  World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World();

  [[nodiscard]] std::size_t rank() const { return rank_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

  // Runs a step on every rank, and if any throws, all throw its error. Every step that can fail on some ranks
  // alone goes through here, which is what keeps an error from hanging the job.
  void together(const std::function<void()>& step) const;
  void on_root(const std::function<void()>& step) const;

  // Gives every rank the root's string, vector or plain value.
  template <class T>
  void broadcast(T& value) const {
    if constexpr (std::is_trivially_copyable_v<T>) {
      broadcast_bytes(&value, sizeof(T), 0);
    } else {
      broadcast_from(value, 0);
    }
  }

  // For values whose number all ranks know.
  static void broadcast_values(std::span<double> values) {
    broadcast_bytes(values.data(), values.size_bytes(), 0);
  }

  // On the root, calls `take` with the parts of each of the first `senders` ranks, in their order. If it
  // throws, all throw.
  void collect(std::size_t senders, std::span<std::string> parts, const std::function<void()>& take) const;

  // The sum over the ranks up to this one.
  static std::uint64_t running_sum(std::uint64_t value);
  // Gives every rank the sums over all ranks.
  static void add_up(std::span<double> values);
  static std::uint64_t sum(std::uint64_t value);
  static std::uint64_t least(std::uint64_t value);
  static bool any(bool holds) { return sum(holds ? 1 : 0) > 0; }
  // Sets on every rank the flags that any has set.
  static void join_flags(std::span<std::uint8_t> flags);

  // Ends the job at once. Ranks may still hold the shared file, which they could only close together.
  [[noreturn]] void abort(int exit_code) const;

 private:
  static void broadcast_bytes(void* data, std::size_t bytes, int from);

  template <class Container>
  static void broadcast_from(Container& values, int from) {
    std::size_t count = values.size();
    broadcast_bytes(&count, sizeof(count), from);
    values.resize(count);
    broadcast_bytes(values.data(), count * sizeof(values[0]), from);
  }

  std::size_t rank_ = 0;
  std::size_t size_ = 1;
};

// Sleeps for a moment. MPI's own waits spin, which starves working ranks where cores are shared.
void pause_briefly();

std::string mpi_version();

}  // namespace monorun
