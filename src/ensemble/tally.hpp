#pragma once

#include <deque>

#include "base/moments.hpp"
#include "ensemble/lanes.hpp"

namespace monorun::ensemble {

// Over the paths: a bin's count c, and the number n of all the path's values. Whole numbers add up in any
// order.
struct BinSums {
  __uint128_t counts = 0, squares = 0, products = 0;  // c, c^2 and c n

  void add(std::uint64_t count, std::uint64_t all);
  BinSums& operator+=(const BinSums& other);
};

struct Share {
  double value, error;
};

// Sums over some paths of an ensemble. Their bits depend on the order in which tallies are added.
struct Tally {
  Tally(const equations::System& system, std::size_t samples);

  Tally& operator+=(const Tally& other);
  [[nodiscard]] std::string pack() const;
  // Takes the sums of a tally of the same shape. False if the size is not that.
  bool unpack(std::string_view bytes);

  // The part of a histogram's values in one bin, or for the bin past the last, outside them all. Its error
  // allows for the likeness of a path's samples.
  [[nodiscard]] Share share_in(std::size_t measure, std::size_t bin) const;

  // Each measure's number, and then whether a path has stopped. Paths that have diverged are left out.
  std::vector<Moments> numbers;
  // By measure, and empty for one of another kind. The bins end in those outside, and all values.
  std::vector<std::vector<Moments>> curves;
  std::vector<std::vector<BinSums>> bins;
};

// Makes a tally of each group of paths, and hands them on in their order.
class TallyWatcher : public Watcher {
 public:
  using Take = std::function<bool(std::size_t group, Tally&& tally)>;  // false if the work is to stop
  TallyWatcher(const PathPrograms& programs, std::size_t samples, std::span<const Members> groups, Take take);

  void sample(std::span<const Sample> samples, const equations::Machine& machine) override;
  void leave(Member path, std::size_t lane, bool has_diverged) override;
  bool finish(Member path, std::span<const double> outputs, double steps_made) override;

 private:
  // Of the distances from the first value. They need no division for each, and lose few digits.
  struct ShiftedSums {
    double first = 0, count = 0, sum = 0, squares = 0;
  };

  // Paths end out of turn, so their outputs wait for those before them.
  struct Open {
    Tally tally;
    std::vector<std::vector<ShiftedSums>> curves = {};  // by measure
    std::uint64_t added = 0;
    std::deque<double> waiting = {};  // for each path: 1 once it has ended, and its outputs
  };

  Open& open(std::size_t group);
  void add_to_curve(std::size_t measure, std::span<const Sample> samples, std::span<const double> values);
  static Tally closed(Open& group);
  void add_waiting(Open& group) const;

  const PathPrograms& programs_;
  const std::vector<equations::Measure>& measures_;
  std::size_t samples_;
  std::span<const Members> groups_;
  Take take_;
  std::deque<Open> open_;
  std::size_t first_open_ = 0;
  std::vector<std::vector<std::uint64_t>> counts_;  // by measure: the bins of each lane's path
};

}  // namespace monorun::ensemble
