#pragma once

#include "cli/arguments.hpp"

namespace monorun {

inline constexpr int exit_done = 0;
inline constexpr int exit_failed = 1;
inline constexpr int exit_bad_input = 2;
inline constexpr int exit_run_again = 75;

Command init_command();
Command run_command();
Command web_command();
Command status_command();
Command analyze_command();
Command estimate_command();
Command calibrate_command();
Command batch_command();
Command table_command();
Command plot_command();
Command sensitivity_command();
Command report_command();
Command export_command();

// What a rank of a batch starts to read its files. No user types it.
inline constexpr std::string_view reader_command = "batch-reader";
int read_for_batch(const std::vector<std::string>& words);

}  // namespace monorun
