#pragma once

#include <string>
#include <vector>

#include "input/bytes/bytes.hpp"

namespace monorun {

// The type of an array's elements, or of one field of its records.
struct NpyField {
  std::string name;
  std::string code;  // as NumPy writes it
  std::size_t offset = 0, size = 0;
  long double (*decode)(const char*) = nullptr;  // null unless it is a real number or a time
  long double seconds = 0;                       // in the unit of a datetime64 or timedelta64

  [[nodiscard]] long double value_in(const char* record) const;
  [[nodiscard]] std::string text_in(const char* record) const;  // as UTF-8
};

struct NpyHeader {
  std::vector<NpyField> fields;  // a field that is an array counts as several
  bool has_records = false;
  bool has_objects = false;  // then the data are a pickle, and the fields are incomplete
  std::size_t record_size = 0;
  std::vector<double> shape;
  bool is_fortran = false;
};

// Reads up to the data. Throws InputError.
NpyHeader read_npy_header(Bytes& bytes);

// Throws InputError if the file ends first.
void read_exactly(Bytes& bytes, std::size_t count, std::string& to);

// Throws InputError if there is more.
void check_npy_end(Bytes& bytes);

}  // namespace monorun
