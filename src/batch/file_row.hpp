#pragma once

#include "analysis/answer.hpp"

// What a batch keeps of each file.
namespace monorun {

enum class FileCommand { estimate, calibrate };
template <>
inline constexpr auto names_of<FileCommand> = std::array<std::string_view, 2>{"estimate", "calibrate"};

// A rerun tries a file again unless its fault is in the `input`.
enum class Failure { none, input, memory, system };
template <>
inline constexpr auto names_of<Failure> =
    std::array<std::string_view, 4>{"none", "input", "memory", "system"};

// All that the rows' shape depends on.
struct RowShape {
  FileCommand command = FileCommand::estimate;
  std::size_t k_max = 0;
  bool is_by_state = false;

  // Throws InputError for an option that no file could mend.
  static RowShape of(FileCommand command, const Options& asked);

  [[nodiscard]] Schema schema() const;
  // The results that tables for people show, the main one first.
  [[nodiscard]] std::vector<std::string> headline() const;
};

void record_answer(const CommandResults& reported, ResultRow row);
void record_failure(Failure failure, std::string_view message, ResultRow row);

}  // namespace monorun
