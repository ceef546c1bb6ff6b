#pragma once

#include "store/study_file.hpp"
#include "study/until.hpp"

namespace monorun {

// How far each point of a study with [until] is.
struct Standing {
  std::vector<std::uint32_t> wanted;  // its replicates by the end of this round
  std::vector<std::uint32_t> room;    // that the file needs for this round and the likely next ones
  std::vector<double> total;          // the wanted replicates, and any further ones that are done
  std::vector<double> precise;        // 1 once it needs no more and meets its targets
  bool is_final = false;

  [[nodiscard]] std::size_t count_precise() const;
  [[nodiscard]] std::size_t count_paths() const;
  // As study.h5 holds it.
  [[nodiscard]] std::vector<ByPoint> records(const Schema& schema) const;
};

// The standing before any work.
Standing first_round(const Until& until, std::size_t points);
// As the last run left it in the file, without `wanted` and `room`.
Standing recorded_standing(const StudyFile& file);

// The most replicates that a point can get: the limit on paths holds for all points at that number.
std::size_t replicate_limit(const Until& until, std::size_t points);

// Decides round after round from the stored rows alone, so neither ranks nor kills change a decision. Points
// that share their work get the same number of replicates.
class Rounds {
 public:
  // `families` has the first point that each shares its work with.
  Rounds(const Until& until, std::span<const PathIndex> families);

  // Goes through the rounds whose paths are all done.
  void catch_up(const StudyFile& file, std::span<const std::uint8_t> done);
  [[nodiscard]] const Standing& standing() const { return standing_; }

 private:
  [[nodiscard]] bool is_round_done(const Layout& layout, std::span<const std::uint8_t> done) const;
  void judge(const StudyFile& file);
  void begin_round();
  void count(const StudyFile& file, std::span<const std::uint8_t> done);

  const Until& until_;
  std::span<const PathIndex> families_;
  std::size_t limit_;
  Standing standing_;
  std::vector<std::uint32_t> judged_;  // the number of replicates that each need rests on
  std::vector<Need> needs_;            // by family
};

// Of a point's first replicates, where they are done.
Moments moments_of(const StudyFile& file, const Target& target, std::size_t point,
                   std::span<const std::uint8_t> done);

}  // namespace monorun
