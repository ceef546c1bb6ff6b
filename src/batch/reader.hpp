#pragma once

#include <optional>

#include "base/child.hpp"
#include "base/keep_going.hpp"
#include "batch/file_row.hpp"

// A rank has a process of its own read the files, so that one which exhausts the memory, or crashes a
// library, ends nothing else.
namespace monorun {

class Reader {
 public:
  // The words start a program that calls `serve_rows`.
  Reader(std::vector<std::string> words, Fields fields) : words_(std::move(words)), fields_(fields) {}

  // The file's row, as the only one. Empty if abandoned.
  std::optional<Results> read(const std::string& file, const KeepGoing& keep_going);

 private:
  enum class Reply { whole, none, abandoned };
  Reply ask(const std::string& file, const KeepGoing& keep_going, Results& row);

  std::vector<std::string> words_;
  Fields fields_;
  std::optional<Child> child_;
};

// Answers each name on standard input with its row, in so many bytes of memory at most.
void serve_rows(Fields fields, std::optional<double> memory,
                const std::function<CommandResults(const std::string& file)>& results_of);

}  // namespace monorun
