#include "cli/program.hpp"

int main(int argc, char** argv) { return monorun::run_program(argc, argv); }
