#include "study/ledger.hpp"

#include <fcntl.h>

#include <algorithm>

#include "base/files.hpp"
#include "base/messages.hpp"
#include "store/checksum.hpp"

namespace monorun {

bool Ledger::open(const std::optional<ClosingNote>& note, const StopCondition& stop) {
  if (!note) return check_all(stop);
  read_done();
  digest_ = note->digest;
  unchecked_ = done_;
  std::fill_n(unchecked_.begin(), std::min(note->checked, unchecked_.size()), 0);
  return true;
}

void Ledger::add_written(Paths paths, std::uint64_t digest) {
  read_done();
  digest_ += digest;
  for (const PathIndex path : paths) unchecked_[path] = done_[path];
}

void Ledger::add_copy() {
  read_done();
  unchecked_ = done_;
}

void Ledger::drop(const ChoosePaths& choose) {
  world_.on_root([&] {
    std::vector<PathIndex> dropped;
    {
      const StudyFile file = StudyFile::open(path_, hdf5::Access::read, *layout_.schema);
      dropped = choose(file);
      in_blocks(dropped, layout_.rows_at_once(), [&](Paths paths) {
        const Results results = file.read_results(paths, StudyFile::Part::without_arrays);
        for (std::size_t row = 0; row < paths.size(); ++row) digest_ -= digest_of(results, row, paths[row]);
      });
    }
    blank_on_root(dropped);
  });
  world_.broadcast(digest_);
  read_done();
  std::ranges::transform(unchecked_, done_, unchecked_.begin(), std::bit_and{});
}

bool Ledger::check_new(const StopCondition& stop) {
  const std::vector<PathIndex> paths = flagged(unchecked_);
  const ReadBack found = read_back(world_, path_, layout_, paths, stop.with_grace());
  if (!found.torn.empty()) return false;
  for (const PathIndex path : Paths(paths).first(found.count)) unchecked_[path] = 0;
  return true;
}

bool Ledger::check_all(const StopCondition& stop) {
  if (world_.is_root()) remove_closing_note(path_.parent_path());
  read_done();
  const std::vector<PathIndex> paths = flagged(done_);
  const ReadBack found = read_back(world_, path_, layout_, paths, stop.with_grace());
  world_.on_root([&] {
    if (!found.torn.empty())
      tell("warning: {} finished {}(s) did not match their checksum, and will be redone.", found.torn.size(),
           layout_.schema->row_name);
    blank_on_root(found.torn);
  });
  for (const PathIndex path : found.torn) done_[path] = 0;
  digest_ = found.digest;
  unchecked_.assign(done_.size(), 0);
  return found.count == paths.size();
}

std::size_t Ledger::count_done() const { return static_cast<std::size_t>(std::ranges::count(done_, 1)); }

ClosingNote Ledger::note() const {
  return {digest_, static_cast<std::size_t>(std::ranges::find(unchecked_, 1) - unchecked_.begin())};
}

void Ledger::read_done() {
  world_.on_root([&] { done_ = StudyFile::open(path_, hdf5::Access::read, *layout_.schema).read_done(); });
  world_.broadcast(done_);
}

void Ledger::blank_on_root(Paths paths) const {
  if (paths.empty()) return;
  StudyFile file = StudyFile::open(path_, hdf5::Access::write, *layout_.schema);
  in_blocks(paths, layout_.rows_at_once(), [&](Paths block) { file.blank(block); });
  file.close();
  Descriptor(path_, O_WRONLY).sync();
}

}  // namespace monorun
