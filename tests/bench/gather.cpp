// Usage: bench_gather DIR, where a finished study is. Prints the number of the gather's shares, and the
// seconds that rank 0 spends whatever their number is.
#include <fmt/format.h>

#include "cli/study_text.hpp"
#include "study/stop.hpp"
#include "study/summary_files.hpp"

int main(int count, char** words) try {
  using namespace monorun;
  if (count != 2) throw std::runtime_error("Usage: bench_gather DIR");
  const std::filesystem::path path = study_path(words[1]);
  const Study study = stored_study(path);
  for (const auto part : {TablePiece::csv, TablePiece::markdown, TablePiece::latex})
    std::filesystem::remove(path.parent_path() / table_names[part]);  // a first gather replaces none
  const Stopwatch whole;
  const StudyFile file = StudyFile::open(path, hdf5::Access::read, study.task->schema());
  const std::vector<std::uint8_t> done = file.read_done();
  const TableRows rows(*study.task, file, done, nullptr, nullptr);
  // On many ranks, all pieces reach rank 0 at once.
  const Stopwatch clock;
  std::vector<TablePiece> pieces(TableRows::count_shares(file.layout()));
  for (std::size_t share = 0; share < pieces.size(); ++share) {
    pieces[share] = rows.piece(share);
    std::string().swap(pieces[share].parts[TablePiece::estimates]);
  }
  const double shared = clock.seconds();
  SummaryFiles summary(rows, "", words[1]);
  for (TablePiece& piece : pieces) summary.add(piece);
  summary.commit();
  fmt::print("{} {}\n", pieces.size(), whole.seconds() - shared);
} catch (const std::exception& error) {
  static_cast<void>(std::fputs(error.what(), stderr));
  return 1;
}
