#include "study/rounds.hpp"

#include <algorithm>
#include <numeric>

namespace monorun {
namespace {

constexpr const char* total_name = "paths_total";

// More room means a copy of the file, so a point gets what it will likely need, and two standard errors of
// that estimate.
double generous_room(const Need& need, std::size_t count) {
  const auto so_far = static_cast<double>(count);
  return std::max(static_cast<double>(need.next),
                  std::min(8 * so_far, need.likely * (1.07 + 2 * std::sqrt(2 / so_far))));
}

}  // namespace

std::size_t Standing::count_precise() const {
  return static_cast<std::size_t>(std::ranges::count(precise, 1));
}

std::size_t Standing::count_paths() const {
  return static_cast<std::size_t>(std::accumulate(total.begin(), total.end(), 0.0));
}

std::vector<ByPoint> Standing::records(const Schema& schema) const {
  return {{{total_name, "Number of replicates planned for the point in the rounds so far"}, total},
          {{schema.free_name("precise"),
            "1 once the point needs no more replicates and meets its targets, else 0"},
           precise}};
}

Standing first_round(const Until& until, std::size_t points) {
  const std::vector least(points, static_cast<std::uint32_t>(until.least));
  return {least, least, {least.begin(), least.end()}, std::vector<double>(points)};
}

Standing recorded_standing(const StudyFile& file) {
  return {{}, {}, file.read_by_point(total_name), file.read_by_point(file.schema().free_name("precise"))};
}

std::size_t replicate_limit(const Until& until, std::size_t points) {
  return std::min(until.most, static_cast<std::size_t>(most_paths) / points);
}

Moments moments_of(const StudyFile& file, const Target& target, std::size_t point,
                   std::span<const std::uint8_t> done) {
  const std::vector<double> values = file.read_replicates(target.field, point, done.size());
  Moments moments;
  for (std::size_t i = 0; i < values.size(); ++i) moments.add(done[i] == 0 ? missing : values[i]);
  return moments;
}

Rounds::Rounds(const Until& until, std::span<const PathIndex> families)
    : until_(until),
      families_(families),
      limit_(replicate_limit(until, families.size())),
      standing_(first_round(until, families.size())),
      judged_(families.size()),
      needs_(families.size()) {}

void Rounds::catch_up(const StudyFile& file, std::span<const std::uint8_t> done) {
  while (!standing_.is_final && is_round_done(file.layout(), done)) {
    judge(file);
    begin_round();
  }
  count(file, done);
}

bool Rounds::is_round_done(const Layout& layout, std::span<const std::uint8_t> done) const {
  for (std::size_t point = 0; point < judged_.size(); ++point) {
    const std::size_t wanted = standing_.wanted[point];
    if (wanted > layout.room_at(point) ||
        std::ranges::count(done.subspan(point * layout.replicates, wanted), 0) > 0)
      return false;
  }
  return true;
}

void Rounds::judge(const StudyFile& file) {
  for (std::size_t point = 0; point < judged_.size(); ++point) {
    const std::uint32_t count = standing_.wanted[point];
    if (std::exchange(judged_[point], count) == count) continue;
    if (families_[point] == point) needs_[point] = {};
    const std::vector<std::uint8_t> all(count, 1);
    for (const Target& target : until_.targets)
      needs_[families_[point]] |= Need::of(target, moments_of(file, target, point, all), count, limit_);
  }
}

// Points that lack room wait while the others have more to do than they.
void Rounds::begin_round() {
  std::size_t ready = 0;
  std::size_t waiting = 0;
  for (std::size_t point = 0; point < judged_.size(); ++point) {
    const std::size_t next = needs_[families_[point]].next;
    (next <= standing_.room[point] ? ready : waiting) += next - judged_[point];
  }
  standing_.is_final = ready + waiting == 0;
  for (std::size_t point = 0; point < judged_.size(); ++point) {
    const Need& need = needs_[families_[point]];
    std::uint32_t& room = standing_.room[point];
    if (waiting > ready && need.next > judged_[point])
      room = std::max(room, static_cast<std::uint32_t>(
                                std::min(generous_room(need, judged_[point]), static_cast<double>(limit_))));
    if (need.next <= room) standing_.wanted[point] = static_cast<std::uint32_t>(need.next);
  }
}

// The tables hold all finished paths, also those of an earlier and tighter target.
void Rounds::count(const StudyFile& file, std::span<const std::uint8_t> done) {
  const Layout& layout = file.layout();
  for (std::size_t point = 0; point < judged_.size(); ++point) {
    const std::size_t wanted = standing_.wanted[point];
    const std::span own = done.subspan(point * layout.replicates, layout.room_at(point));
    standing_.total[point] =
        static_cast<double>(wanted + std::ranges::count(own.subspan(std::min(wanted, own.size())), 1));
    if (standing_.precise[point] == 1 || judged_[point] == 0 ||
        needs_[families_[point]].next > judged_[point])
      continue;
    const auto is_met = [&](const Target& target) {
      return target.is_met(moments_of(file, target, point, own));
    };
    standing_.precise[point] = std::ranges::all_of(until_.targets, is_met) ? 1 : 0;
  }
}

}  // namespace monorun
