#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "input/encoding.hpp"
#include "input/table.hpp"

namespace monorun {
namespace {

static_assert(std::endian::native == std::endian::little);

template <class T>
long double decode(const char* bytes) {
  T value{};
  std::memcpy(&value, bytes, sizeof(T));
  return static_cast<long double>(value);
}

long double decode_half(const char* bytes) {
  const auto bits = static_cast<int>(decode<std::uint16_t>(bytes));
  const int exponent = bits / 1024 % 32;
  const double size = exponent == 31
                          ? (bits % 1024 == 0 ? infinity : missing)
                          : std::ldexp(bits % 1024 + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
  return bits >= 32768 ? -size : size;
}

struct Type {
  std::string_view code;
  std::size_t size;
  long double (*decode)(const char*);
};

constexpr std::array<Type, 11> types{{{"f8", 8, decode<double>},
                                      {"f4", 4, decode<float>},
                                      {"f2", 2, decode_half},
                                      {"i8", 8, decode<std::int64_t>},
                                      {"i4", 4, decode<std::int32_t>},
                                      {"i2", 2, decode<std::int16_t>},
                                      {"i1", 1, decode<std::int8_t>},
                                      {"u8", 8, decode<std::uint64_t>},
                                      {"u4", 4, decode<std::uint32_t>},
                                      {"u2", 2, decode<std::uint16_t>},
                                      {"u1", 1, decode<std::uint8_t>}}};

// The text after `key:` in the header's Python dictionary.
std::string_view entry(std::string_view header, std::string_view key) {
  const std::size_t at = header.find(':', header.find(key));
  return at == std::string_view::npos ? "" : trim(header.substr(at + 1));
}

class NpyTable : public Table {
 public:
  explicit NpyTable(std::unique_ptr<Bytes> bytes) : bytes_(std::move(bytes)) {
    name = bytes_->name();
    format = "NumPy";
    const std::size_t length_size = take(8)[6] == 1 ? 2 : 4;
    const auto length =
        static_cast<std::size_t>(decode<std::uint32_t>((take(length_size) + std::string(2, '\0')).data()));
    if (length > longest_line) refuse("has a damaged header. Save it again");
    const std::string header = take(length);
    read_type(entry(header, "descr"));
    read_shape(entry(header, "shape"), entry(header, "fortran_order").starts_with("True"));
    const std::size_t stride = type_->size * (rows_are_contiguous_ ? columns.size() : 1);
    const std::string_view start =
        bytes_->peek(std::min<std::size_t>(stride * std::min<std::size_t>(rows_, 1000), 1U << 20U));
    for (std::size_t at = 0; at + type_->size <= start.size(); at += stride)
      columns[0].first_values.push_back(static_cast<double>(value_at(&start[at])));
  }

  Rows read(const Selection& selection) override {
    Rows rows;
    rows.values.resize(selection.values.size());
    StampOrigin origin;
    std::size_t column = 0;
    std::size_t row = 0;
    for (std::size_t left = rows_ * columns.size(); left > 0;) {
      const std::string chunk = take(std::min<std::size_t>(left, 1U << 15U) * type_->size);
      for (std::size_t at = 0; at < chunk.size(); at += type_->size, --left) {
        for (std::size_t i = 0; i < selection.values.size(); ++i) {
          if (selection.values[i] == column)
            rows.values[i].push_back(static_cast<double>(value_at(&chunk[at])));
        }
        if (selection.time == column) origin.append(value_at(&chunk[at]), rows);
        if (rows_are_contiguous_) {
          column = column + 1 == columns.size() ? 0 : column + 1;
        } else if (++row == rows_) {
          row = 0;
          ++column;
        }
      }
    }
    if (!bytes_->peek(1).empty()) refuse("goes on after its array. Save one array to a file");
    return rows;
  }

 private:
  [[noreturn]] void refuse(std::string_view fault) const {
    throw InputError(fmt::format("{} {}.", name, fault));
  }

  std::string take(std::size_t count) {
    std::string bytes(count, '\0');
    if (bytes_->read(bytes) < count) refuse("is a truncated .npy file. Copy or save it again");
    return bytes;
  }

  [[nodiscard]] long double value_at(const char* bytes) const {
    if (!is_big_endian_) return type_->decode(bytes);
    std::array<char, 8> swapped{};
    std::reverse_copy(bytes, bytes + type_->size, swapped.begin());
    return type_->decode(swapped.data());
  }

  void read_type(std::string_view text) {
    const bool is_plain = text.size() > 4 && text[4] == text[0] &&
                          std::string_view("<>|=").find(text[1]) != std::string_view::npos;
    type_ = is_plain ? std::ranges::find(types, text.substr(2, 2), &Type::code) : types.end();
    if (type_ == types.end()) {
      refuse(fmt::format("holds the type {}, not plain real numbers. Save it with astype(float)",
                         in_quotes(to_utf8(text.substr(0, text.find(", 'fortran"))))));
    }
    is_big_endian_ = text[1] == '>';
  }

  void read_shape(std::string_view text, bool fortran_order) {
    if (!text.starts_with('(') || text.find(')') == std::string_view::npos)
      refuse("has a damaged header. Save it again");
    text = text.substr(1, text.find(')') - 1);
    std::vector<double> shape;
    for (std::string_view part : split(text, ',')) {
      if (part.ends_with('L')) part.remove_suffix(1);  // Python 2
      const double extent = part.empty() ? 1 : to_number(part).value_or(0);
      if (!(extent >= 1)) refuse("holds no values. Check the file");
      if (extent > 1) shape.push_back(extent);
    }
    if (shape.size() > 2)
      refuse(fmt::format("has the shape ({}). Save one series, or a table with a sample a row",
                         fmt::join(shape, ", ")));
    shape.resize(2, 1);
    rows_are_contiguous_ = !fortran_order;
    if (shape[1] > shape[0]) {
      notes.push_back(fmt::format("The array has the shape ({}), so each of its rows is taken as a column.",
                                  fmt::join(shape, ", ")));
      std::swap(shape[0], shape[1]);
      rows_are_contiguous_ = fortran_order;
    }
    check_row_count(name, shape[0]);
    if (shape[0] * shape[1] * static_cast<double>(type_->size) > most_unpacked_bytes)
      refuse("is over the limit of 64 GiB. Save the columns that you need");
    rows_ = static_cast<std::size_t>(shape[0]);
    columns.resize(static_cast<std::size_t>(shape[1]));
  }

  std::unique_ptr<Bytes> bytes_;
  const Type* type_ = nullptr;
  bool is_big_endian_ = false;
  bool rows_are_contiguous_ = true;
  std::size_t rows_ = 0;
};

}  // namespace

std::unique_ptr<Table> open_npy_table(std::unique_ptr<Bytes> bytes) {
  return std::make_unique<NpyTable>(std::move(bytes));
}

}  // namespace monorun
