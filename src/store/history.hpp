#pragma once

#include <optional>
#include <string>

#include "hdf5/handle.hpp"

// The attribute `history` of a study: a line for each run that wrote to it. It has a fixed size, so that a
// run can add its line without a change to the file's structure.
namespace monorun {

inline constexpr std::size_t history_room = 60000;  // HDF5 allows an attribute under 64 KiB

// Empty for a file from before the history.
std::optional<std::string> read_history(const hdf5::Handle& file);
void write_history(const hdf5::Handle& file, const std::string& history);

// Where the room is used up, the oldest lines after the first give way to one that counts them.
std::string history_with(const std::string& history, const std::string& line);

}  // namespace monorun
