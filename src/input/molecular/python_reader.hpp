#pragma once

#include "input/table/trajectory.hpp"

namespace monorun {

// How to reach our Python module.
struct PythonModule {
  std::vector<std::string> interpreters;  // the first that has the library is used
  std::string folder;                     // that holds it
};

// Null for a file that is of no molecular format. The library runs in a process of its own.
std::unique_ptr<Trajectory> open_molecular(const std::string& path, const SourceOptions& options,
                                           const PythonModule& module);

}  // namespace monorun
