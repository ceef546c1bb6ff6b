#include "input/table.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "hdf5/file.hpp"

namespace monorun {

std::unique_ptr<Table> open_table(const std::string& path, const TableOptions& options) {
  if (path != "-" && hdf5::is_hdf5(path)) return open_hdf5_table(path, options.dataset);
  std::unique_ptr<Bytes> bytes = open_bytes(path);
  if (options.dataset)
    throw InputError(
        fmt::format("--dataset is for HDF5 files, and {} is none. Use --column.", bytes->name()));
  return open_table(std::move(bytes), options.decimal);
}

std::unique_ptr<Table> open_table(std::unique_ptr<Bytes> bytes, std::optional<Decimal> decimal) {
  if (bytes->peek(6) == "\x93NUMPY") return open_npy_table(std::move(bytes));
  return open_text_table(std::move(bytes), decimal);
}

void check_row_count(const std::string& name, double rows) {
  if (rows > most_rows)
    throw InputError(
        fmt::format("{} has over {} rows, which is the limit. Use a part of it.", name, most_rows));
}

void StampOrigin::append(long double stamp, Rows& rows) {
  if (!std::isfinite(stamp)) return rows.times.push_back(missing);
  if (!first_) {
    first_ = stamp;
    rows.times_in_seconds = is_nanosecond_stamp(stamp);
  }
  rows.times.push_back(static_cast<double>((stamp - *first_) / (rows.times_in_seconds ? 1e9L : 1)));
}

}  // namespace monorun
