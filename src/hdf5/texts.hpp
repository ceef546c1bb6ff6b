#pragma once

#include <string>
#include <vector>

#include "hdf5/handle.hpp"

namespace monorun::hdf5 {

// The strings, of fixed or of any length, that read(type, buffer) delivers.
template <class Read>
std::vector<std::string> texts_of(const Handle& type, std::size_t count, Read read) {
  std::vector<std::string> texts;
  if (H5Tis_variable_str(type.id()) > 0) {
    std::vector<char*> pointers(count);
    read(type.id(), pointers.data());
    for (char* text : pointers) {
      texts.emplace_back(text == nullptr ? "" : text);
      H5free_memory(text);
    }
    return texts;
  }
  const std::size_t size = H5Tget_size(type.id());
  if (size * count > 1U << 30U) throw Error("HDF5 could not read a text of over 1 GiB");
  std::string all(size * count, '\0');
  read(type.id(), all.data());
  for (std::size_t i = 0; i < count; ++i) {
    const std::string padded = all.substr(i * size, size);
    texts.push_back(padded.substr(0, padded.find('\0')));
  }
  return texts;
}

}  // namespace monorun::hdf5
