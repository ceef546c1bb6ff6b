#include "ensemble/tally.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace monorun::ensemble {
namespace {

using equations::Measure;

// `bins` for a value outside. A bin holds its lower edge.
std::size_t bin_of(const Measure& measure, double value) {
  if (!(value >= measure.low && value < measure.high)) return measure.bins;
  const double place =
      (value - measure.low) * static_cast<double>(measure.bins) / (measure.high - measure.low);
  return std::min(static_cast<std::size_t>(place), measure.bins - 1);
}

// Calls visit with each list of sums.
template <class Own, class Visit>
void for_each_list(Own& tally, Visit visit) {
  visit(tally.numbers);
  for (auto& curve : tally.curves) visit(curve);
  for (auto& bins : tally.bins) visit(bins);
}

template <class Sums>
void add_each(std::vector<Sums>& sums, const std::vector<Sums>& other) {
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += other[i];
}

}  // namespace

void BinSums::add(std::uint64_t count, std::uint64_t all) {
  *this += {count, __uint128_t{count} * count, __uint128_t{count} * all};
}

BinSums& BinSums::operator+=(const BinSums& other) {
  return *this = {counts + other.counts, squares + other.squares, products + other.products};
}

Tally::Tally(const equations::System& system, std::size_t samples) : numbers(system.measures.size() + 1) {
  for (const Measure& measure : system.measures) {
    curves.emplace_back(measure.kind == Measure::Kind::over_time ? samples + 1 : 0);
    bins.emplace_back(measure.is_histogram() ? measure.bins + 2 : 0);
  }
}

Tally& Tally::operator+=(const Tally& other) {
  add_each(numbers, other.numbers);
  for (std::size_t i = 0; i < curves.size(); ++i) {
    add_each(curves[i], other.curves[i]);
    add_each(bins[i], other.bins[i]);
  }
  return *this;
}

std::string Tally::pack() const {
  std::string bytes;
  for_each_list(*this, [&](const auto& list) {
    for (const auto& sums : list)
      bytes.append(std::bit_cast<std::array<char, sizeof(sums)>>(sums).data(), sizeof(sums));
  });
  return bytes;
}

bool Tally::unpack(std::string_view bytes) {
  std::size_t size = 0;
  for_each_list(*this, [&](const auto& list) { size += std::span(list).size_bytes(); });
  if (size != bytes.size()) return false;
  for_each_list(*this, [&](auto& list) {
    const std::size_t own = std::span(list).size_bytes();
    if (own > 0) std::memcpy(static_cast<void*>(list.data()), bytes.data(), own);
    bytes.remove_prefix(own);
  });
  return true;
}

Share Tally::share_in(std::size_t measure, std::size_t bin) const {
  const auto real = [](__uint128_t whole) { return static_cast<double>(whole); };
  const BinSums& own = bins[measure][bin];
  const BinSums& all = bins[measure].back();
  const double share = real(own.counts) / real(all.counts);
  const double scatter =
      real(own.squares) - 2 * share * real(own.products) + square(share) * real(all.squares);
  const double paths = numbers[measure].count();
  return {share,
          paths > 1 ? std::sqrt(std::max(0.0, scatter) * paths / (paths - 1)) / real(all.counts) : missing};
}

TallyWatcher::TallyWatcher(const PathPrograms& programs, std::size_t samples, std::span<const Members> groups,
                           Take take)
    : programs_(programs),
      measures_(programs.system.measures),
      samples_(samples),
      groups_(groups),
      take_(std::move(take)) {
  for (const Measure& measure : measures_)
    counts_.emplace_back(measure.kind == Measure::Kind::histogram_of_samples
                             ? equations::widest_machine * (measure.bins + 1)
                             : 0);
}

TallyWatcher::Open& TallyWatcher::open(std::size_t group) {
  while (first_open_ + open_.size() <= group) {
    Open& added = open_.emplace_back(Open{Tally(programs_.system, samples_)});
    for (const std::vector<Moments>& curve : added.tally.curves) added.curves.emplace_back(curve.size());
  }
  return open_[group - first_open_];
}

Tally TallyWatcher::closed(Open& group) {
  for (std::size_t i = 0; i < group.curves.size(); ++i) {
    std::ranges::transform(group.curves[i], group.tally.curves[i].begin(), [](const ShiftedSums& sums) {
      const double shift = sums.count > 0 ? sums.sum / sums.count : 0;
      return Moments(sums.count, sums.first + shift, std::max(0.0, sums.squares - shift * sums.sum));
    });
  }
  return std::move(group.tally);
}

void TallyWatcher::add_to_curve(std::size_t measure, std::span<const Sample> samples,
                                std::span<const double> values) {
  std::size_t group = samples[0].path.group;
  ShiftedSums* curve = open(group).curves[measure].data();
  for (const auto& [path, number, lane] : samples) {
    if (path.group != group) curve = open(group = path.group).curves[measure].data();
    if (!std::isfinite(values[lane])) continue;
    ShiftedSums& sums = curve[number];
    if (sums.count++ == 0) sums.first = values[lane];
    sums.sum += values[lane] - sums.first;
    sums.squares += square(values[lane] - sums.first);
  }
}

void TallyWatcher::sample(std::span<const Sample> samples, const equations::Machine& machine) {
  for (std::size_t i = 0; i < measures_.size(); ++i) {
    const Measure& measure = measures_[i];
    if (!measure.reads_samples()) continue;
    const std::span<const double> values = machine.state(programs_.registers.latest(measure.integrand));
    if (!measure.is_histogram()) {
      add_to_curve(i, samples, values);
      continue;
    }
    for (const Sample& one : samples) {
      if (std::isfinite(values[one.lane]))
        ++counts_[i][one.lane * (measure.bins + 1) + bin_of(measure, values[one.lane])];
    }
  }
}

void TallyWatcher::leave(Member path, std::size_t lane, bool has_diverged) {
  for (std::size_t i = 0; i < measures_.size(); ++i) {
    if (counts_[i].empty()) continue;
    const std::span counts =
        std::span(counts_[i]).subspan(lane * (measures_[i].bins + 1), measures_[i].bins + 1);
    if (!has_diverged) {
      std::vector<BinSums>& bins = open(path.group).tally.bins[i];
      const std::uint64_t all = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
      for (std::size_t bin = 0; bin < counts.size(); ++bin) bins[bin].add(counts[bin], all);
      bins.back().add(all, all);
    }
    std::ranges::fill(counts, 0);
  }
}

void TallyWatcher::add_waiting(Open& group) const {
  const auto width = static_cast<std::ptrdiff_t>(1 + programs_.outputs);
  for (; !group.waiting.empty() && group.waiting.front() == 1; ++group.added) {
    const auto output = [&](std::size_t i) { return group.waiting[1 + i]; };
    for (std::size_t i = 0; i < measures_.size() && output(programs_.diverged()) == 0; ++i) {
      if (!std::isfinite(output(i))) continue;
      group.tally.numbers[i].add(output(i));
      if (measures_[i].kind != Measure::Kind::histogram_of_paths) continue;
      group.tally.bins[i][bin_of(measures_[i], output(i))].add(1, 1);
      group.tally.bins[i].back().add(1, 1);
    }
    if (output(programs_.diverged()) == 0) group.tally.numbers.back().add(output(programs_.stopped()));
    group.waiting.erase(group.waiting.begin(), group.waiting.begin() + width);
  }
}

bool TallyWatcher::finish(Member path, std::span<const double> outputs, double /*steps_made*/) {
  Open& group = open(path.group);
  const std::size_t first = (path.place - group.added) * (1 + outputs.size());
  group.waiting.resize(std::max(group.waiting.size(), first + 1 + outputs.size()));
  group.waiting[first] = 1;
  std::ranges::copy(outputs, group.waiting.begin() + static_cast<std::ptrdiff_t>(first + 1));
  add_waiting(group);
  for (; !open_.empty() && open_.front().added == groups_[first_open_].count;
       ++first_open_, open_.pop_front()) {
    if (!take_(first_open_, closed(open_.front()))) return false;
  }
  return true;
}

}  // namespace monorun::ensemble
