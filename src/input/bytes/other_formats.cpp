#include "input/bytes/other_formats.hpp"

#include <fmt/format.h>

#include <array>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace monorun {
namespace {

using namespace std::string_view_literals;

struct OtherFormat {
  std::string_view mark, what;
  std::string_view command = {};  // that converts it, to be followed by its name
  std::size_t at = 0;
};

constexpr std::string_view from_excel =
    R"(python3 -c 'import sys, pandas; pandas.read_excel(sys.argv[1]).to_csv("data.csv", index=False)')";

constexpr std::array<OtherFormat, 23> formats{{
    {"PK\x03\x04",
     "an Excel file (.xlsx), an .ods file or another zip archive. Unpack it, or convert it to data.csv, with "
     "pandas and openpyxl or odfpy",
     from_excel},
    {"\xd0\xcf\x11\xe0", "an Excel file (.xls) or a Word file. Convert it to data.csv, with pandas and xlrd",
     from_excel},
    {"MATLAB ", "a MATLAB file. Save it with -v7.3, or convert it to data.npz, with SciPy",
     R"(python3 -c 'import sys, numpy, scipy.io; numpy.savez("data.npz", **{k: v for k, v in scipy.io.loadmat(sys.argv[1]).items() if k[0] != "_"})')"},
    {"PAR1\x15", "a Parquet file. Convert it to data.csv, with pandas and pyarrow",
     R"(python3 -c 'import sys, pandas; pandas.read_parquet(sys.argv[1]).to_csv("data.csv")')"},
    {"ARROW1\0"sv, "a Feather file. Convert it to data.csv, with pandas and pyarrow",
     R"(python3 -c 'import sys, pandas; pandas.read_feather(sys.argv[1]).to_csv("data.csv")')"},
    {"CDF\x01", "a classic netCDF file. Convert it to data.nc, with netcdf-bin",
     R"(sh -c 'nccopy -k nc4 "$0" data.nc')"},
    {"CDF\x02", "a classic netCDF file. Convert it to data.nc, with netcdf-bin",
     R"(sh -c 'nccopy -k nc4 "$0" data.nc')"},
    {"CDF\x05", "a classic netCDF file. Convert it to data.nc, with netcdf-bin",
     R"(sh -c 'nccopy -k nc4 "$0" data.nc')"},
    {"\0\0\x07\xcb"sv, "an XTC trajectory, which is read only from a plain file, not piped or gzipped"},
    {"\0\0\x07\xe7"sv, "an XTC trajectory, which is read only from a plain file, not piped or gzipped"},
    {"\0\0\x07\xc9"sv, "a TRR trajectory, which is read only from a plain file, not piped or gzipped"},
    {"CORD", "a DCD trajectory, which is read only from a plain file, not piped or gzipped", {}, 4},
    {"TDSm", "a LabVIEW TDMS file. Convert it to data.csv, with pandas and npTDMS",
     R"(python3 -c 'import sys, nptdms; nptdms.TdmsFile(sys.argv[1]).as_dataframe(time_index=True).to_csv("data.csv", index_label="time")')"},
    {"%PDF-", "a PDF file. Give the data as text"},
    {"BZh9", "packed with bzip2. Unpack it first"},
    {"\xfd\x37zXZ", "packed with xz. Unpack it first"},
    {"\x28\xb5\x2f\xfd", "packed with zstd. Unpack it first"},
    {"\x1f\x8b", "gzipped twice. Unpack it first"},
    {"\x89HDF", "an HDF5 file where text is needed. HDF5 data must be a plain file, not piped or gzipped"},
    {"{\\rtf", "rich text. Save it as plain text"},
    {"\x80\x03", "a Python pickle. Save the data with numpy.save or to_csv"},
    {"\x80\x04\x95", "a Python pickle. Save the data with numpy.save or to_csv"},
    {"\x80\x05\x95", "a Python pickle. Save the data with numpy.save or to_csv"},
}};

}  // namespace

void refuse_other_formats(const std::string& name, std::string_view start) {
  for (const auto& [mark, what, command, at] : formats) {
    if (start.size() < at || !start.substr(at).starts_with(mark) || (at > 0 && start[1] != '\0')) continue;
    if (command.empty()) throw InputError(fmt::format("{} is {}.", name, what));
    throw InputError(fmt::format("{} is {}:\n  {} {}", name, what, command, shell_word(name)));
  }
}

}  // namespace monorun
