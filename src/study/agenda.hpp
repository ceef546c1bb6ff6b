#pragma once

#include "study/ledger.hpp"
#include "study/rounds.hpp"
#include "study/study.hpp"

namespace monorun {

// Which paths a run is to compute: all, or with [until] those of the round at hand. All ranks call each
// method, and hold the same.
class Agenda {
 public:
  Agenda(const World& world, const Study& study, const Layout& layout);
  Agenda(const Agenda&) = delete;
  Agenda& operator=(const Agenda&) = delete;
  ~Agenda() = default;

  // For each point, the first that it shares its work with.
  [[nodiscard]] std::span<const PathIndex> families() const { return families_; }
  // Null without [until].
  [[nodiscard]] const Standing* standing() const { return has_rounds_ ? &standing_ : nullptr; }
  [[nodiscard]] std::size_t total() const { return has_rounds_ ? standing_.count_paths() : layout_.paths(); }

  // Of those that the file has room for, in its order.
  [[nodiscard]] std::vector<PathIndex> missing(const Ledger& ledger) const;
  [[nodiscard]] bool lacks_room() const;

  // Moves on to the first round that is not done, and records that in the file. False if there is none.
  bool advance(const std::filesystem::path& path, const Ledger& ledger);

 private:
  // Whether the file's record is behind.
  bool catch_up(Rounds& rounds, const StudyFile& file, const Ledger& ledger);

  const World& world_;
  const Layout& layout_;
  std::vector<PathIndex> families_;
  bool has_rounds_;
  std::optional<Rounds> rounds_;  // on the root
  Standing standing_;
};

}  // namespace monorun
