#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "input/bytes.hpp"
#include "input/number_text.hpp"

namespace monorun {

inline constexpr std::size_t most_rows = 500'000'000;
inline constexpr std::size_t longest_line = 1U << 20U;

// Remarks for the user on what was read and done.
using Notes = std::vector<std::string>;

enum class ColumnKind { number, date, clock, date_and_clock, text, empty };

struct Column {
  std::string name;  // empty if it has none
  ColumnKind kind = ColumnKind::number;
  std::vector<double> first_values;  // of a column of numbers
  std::optional<double> period;      // as the file declares it
  bool is_time = false;              // as the format declares it
  bool by_name_only = false;
};

struct Selection {
  std::vector<std::size_t> values;
  std::optional<std::size_t> time;
};

struct Rows {
  std::vector<std::vector<double>> values;  // NaN where missing
  std::vector<double> times;  // since the first stamp, so that no digits are lost; NaN where missing
  bool times_in_seconds = false;
};

// A file's columns, whatever its format. Faults throw InputError.
class Table {
 public:
  Table() = default;
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;
  virtual ~Table() = default;

  // Reads the selected columns, once.
  virtual Rows read(const Selection& selection) = 0;

  std::string name;
  std::string format;
  std::vector<Column> columns;
  std::string header_fault;  // why the file's column names could not be used, if so
  Notes notes;
};

struct TableOptions {
  std::optional<std::string> dataset;
  std::optional<Decimal> decimal;
};

// The format is told from the content. "-" is standard input.
std::unique_ptr<Table> open_table(const std::string& path, const TableOptions& options);
std::unique_ptr<Table> open_table(std::unique_ptr<Bytes> bytes, std::optional<Decimal> decimal);

std::unique_ptr<Table> open_text_table(std::unique_ptr<Bytes> bytes, std::optional<Decimal> decimal);
std::unique_ptr<Table> open_npy_table(std::unique_ptr<Bytes> bytes);
std::unique_ptr<Table> open_hdf5_table(const std::string& path, const std::optional<std::string>& dataset);

// Throws InputError past `most_rows`.
void check_row_count(const std::string& name, double rows);

// Whole numbers of 19 digits are nanoseconds since 1970.
constexpr bool is_nanosecond_stamp(long double value) { return value >= 1e18L && value < 1e19L; }

// Turns a binary file's stamps into times since the first, as Rows holds them.
class StampOrigin {
 public:
  void append(long double stamp, Rows& rows);

 private:
  std::optional<long double> first_;
};

}  // namespace monorun
