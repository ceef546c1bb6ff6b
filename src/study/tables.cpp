#include "study/tables.hpp"

#include <algorithm>

#include "base/messages.hpp"
#include "study/shared_text.hpp"
#include "study/summary_files.hpp"

namespace monorun {
namespace {

// The first `helpers` ranks take the shares in turn. Each writes its rows of estimates.csv, and sends the
// rest to the root.
class Gather {
 public:
  Gather(const World& world, const TableOrder& order, std::size_t helpers)
      : world_(world), estimates_(world, order.study.parent_path() / table_names[TablePiece::estimates]) {
    const std::size_t shares = TableRows::count_shares(order.layout);
    world.together([&] {
      if (world.rank() >= std::min(helpers, shares)) return;
      file_.emplace(StudyFile::open(order.study, hdf5::Access::read, *order.layout.schema));
      rows_.emplace(order.task, *file_, order.done, order.until, order.standing);
      if (world.is_root()) summary_.emplace(*rows_, order.warning, order.study.parent_path());
    });
    for (std::size_t first = 0; first < shares; first += helpers)
      take_shares(first, std::min(helpers, shares - first));
  }

  [[nodiscard]] std::uint64_t digest() const { return World::sum(own_digest_); }
  [[nodiscard]] bool save() const { return estimates_.save(); }

  std::string commit() {
    estimates_.commit();
    std::string table;
    world_.together([&] {
      if (summary_) table = summary_->commit();
    });
    return table;
  }

 private:
  void take_shares(std::size_t first, std::size_t count) {
    TablePiece piece;
    world_.together([&] {
      if (rows_ && world_.rank() < count) piece = rows_->piece(first + world_.rank());
    });
    own_digest_ += piece.digest;
    estimates_.append(piece.parts[TablePiece::estimates]);
    world_.collect(count, std::span(piece.parts).subspan(TablePiece::csv),
                   [&] { summary_.value().add(piece); });
  }

  const World& world_;
  SharedText estimates_;
  std::optional<StudyFile> file_;
  std::optional<TableRows> rows_;
  std::optional<SummaryFiles> summary_;
  std::uint64_t own_digest_ = 0;
};

}  // namespace

std::optional<std::string> write_tables(const World& world, const TableOrder& order) {
  for (const std::size_t helpers : {world.size(), std::size_t{1}}) {
    Gather gather(world, order, helpers);
    if (gather.digest() != order.digest) return std::nullopt;
    if (gather.save()) return gather.commit();
    if (world.is_root()) tell("warning: {} did not hold what was written to it.", table_names[0]);
  }
  throw std::runtime_error(fmt::format(
      "The file system keeps losing writes in {}, so no tables were written. The results are kept. Move "
      "the directory to another file system, and run the same command there.",
      order.study.parent_path().string()));
}

}  // namespace monorun
