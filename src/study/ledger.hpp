#pragma once

#include <filesystem>

#include "store/closing_note.hpp"
#include "study/verify.hpp"

namespace monorun {

using ChoosePaths = std::function<std::vector<PathIndex>(const StudyFile&)>;

// Which paths of a study.h5 are finished, and which of those were read back. All ranks call each method that
// is not const, and hold the same.
class Ledger {
 public:
  Ledger(const World& world, std::filesystem::path path, const Layout& layout)
      : world_(world), path_(std::move(path)), layout_(layout) {}

  // Starts from the note, or else from a check of all. False if that had to stop.
  bool open(const std::optional<ClosingNote>& note, const StopCondition& stop);

  void add_written(Paths paths, std::uint64_t digest);
  // For a file that was copied into a new one, with each path in its place.
  void add_copy();
  // Makes some finished paths unfinished. The root chooses them.
  void drop(const ChoosePaths& choose);

  // Reads back what was written since the last check, as far as a stop allows. False if a path is torn.
  bool check_new(const StopCondition& stop);
  // Reads back all, and makes the torn paths unfinished. False if it had to stop.
  bool check_all(const StopCondition& stop);

  [[nodiscard]] bool is_done(PathIndex path) const { return done_[path] != 0; }
  [[nodiscard]] std::span<const std::uint8_t> done() const { return done_; }
  [[nodiscard]] std::size_t count_done() const;
  [[nodiscard]] ClosingNote note() const;

 private:
  void read_done();
  void blank_on_root(Paths paths) const;

  const World& world_;
  std::filesystem::path path_;
  const Layout& layout_;
  std::vector<std::uint8_t> done_, unchecked_;
  std::uint64_t digest_ = 0;
};

}  // namespace monorun
