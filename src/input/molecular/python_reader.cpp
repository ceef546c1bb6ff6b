#include "input/molecular/python_reader.hpp"

#include <sys/resource.h>

#include <filesystem>

#include "base/child.hpp"
#include "base/environment.hpp"
#include "input/molecular/formats.hpp"
#include "input/molecular/frame_stream.hpp"

namespace monorun {
namespace {

class ChildBytes : public Bytes {
 public:
  ChildBytes(std::string name, std::vector<std::string> words)
      : Bytes(std::move(name)), child_(std::move(words)) {}

 private:
  std::size_t read_some(std::span<char> buffer) override { return child_.read(buffer); }

  Child child_;
};

// Debian's own Python refuses pip.
std::string install_line(const std::string& python) {
  const bool is_of_system =
      python == "/usr/bin/python3" ||
      (python == "python3" && !environment_text("VIRTUAL_ENV") && !environment_text("CONDA_PREFIX"));
  std::error_code ignored;
  return is_of_system && std::filesystem::exists("/etc/debian_version", ignored)
             ? "sudo apt install python3-mdanalysis python3-ase"
             : shell_word(python) + " -m pip install MDAnalysis ase";
}

std::vector<std::string> reader_words(const std::string& python, const std::string& folder,
                                      const AtomChoice& atoms) {
  // The libraries would start a thread on each core, and write to the terminal.
  return {
      "/bin/sh",
      "-c",
      R"(OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 exec "$@" 2>/dev/null)",
      "sh",
      python,
      "-B",
      "-c",
      "import sys; sys.path[0] = sys.argv[1]; from monorun.molecular.stream import main; main(*sys.argv[2:])",
      folder,
      atoms.topology.value_or(""),
      atoms.select.value_or(""),
      atoms.types.value_or(""),
      atoms.molecules ? "molecules" : ""};
}

}  // namespace

std::unique_ptr<Trajectory> open_molecular(const std::string& path, const SourceOptions& options,
                                           const PythonModule& module) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return nullptr;
  const std::unique_ptr<Bytes> file = open_bytes(path);
  const std::string format(molecular_format(path, file->peek(4096)));
  const bool is_text = format == "GRO" || format == "PDB" || format == "XDATCAR";
  if (format.empty() || (!is_text && file->stated_size() == 0)) return nullptr;
  if (options.dataset || options.decimal || options.wants_velocities) {
    throw InputError(Message("{} is a trajectory in the format {}, whose positions are read. Drop {}.", path,
                             format,
                             Message::option(options.dataset   ? "dataset"
                                             : options.decimal ? "decimal"
                                                               : "velocity")));
  }
  if (options.atoms.topology) naming(Message("<topology>"), [&] { open_bytes(*options.atoms.topology); });
  for (const std::string& python : module.interpreters) {
    std::vector<std::string> words = reader_words(python, module.folder, options.atoms);
    words.insert(words.end(), {format, path});
    auto bytes = std::make_unique<ChildBytes>(path, std::move(words));
    // It sends a byte once it has its library.
    if (std::array<char, 1> ready{}; bytes->read(ready) == 1) return open_frame_stream(std::move(bytes));
  }
  rlimit limit{};
  const bool has_little_memory = getrlimit(RLIMIT_DATA, &limit) == 0 && limit.rlim_cur < (1U << 30U);
  const bool needs_both = options.atoms.topology || options.atoms.select;
  throw AccessError(fmt::format(
      "{} is a trajectory in the format {}, and no Python here has {} to read it{}. Install that with:\n  {}",
      path, format,
      format != "XDATCAR" ? "MDAnalysis"
      : needs_both        ? "ASE and MDAnalysis"
                          : "ASE",
      has_little_memory ? ", or the limit on memory is too low to load it" : "",
      install_line(module.interpreters[0])));
}

}  // namespace monorun
