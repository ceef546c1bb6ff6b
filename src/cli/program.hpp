#pragma once

namespace monorun {

// All that `main` does. Returns the exit code.
int run_program(int argc, char** argv);

}  // namespace monorun
