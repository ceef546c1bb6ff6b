#include "cli/open_input.hpp"

#include "base/environment.hpp"
#include "cli/shipped.hpp"
#include "cli/study_text.hpp"
#include "hdf5_input/any_file.hpp"
#include "input/molecular/python_reader.hpp"
#include "study/verify.hpp"

namespace monorun {
namespace {

void check_path_of_study(const std::string& name, std::size_t point, std::size_t replicate) {
  const Study study = stored_study(name);
  const StudyFile file = StudyFile::open(name, hdf5::Access::read, study.task->schema());
  const std::array path{static_cast<PathIndex>(point * file.layout().replicates + replicate)};
  if (file.read_done().at(path[0]) == 0) {
    throw InputError(fmt::format("{}: replicate {} of point {} is unfinished. Run its study to the end.",
                                 name, replicate, point));
  }
  if (!read_back(file, name, path).torn.empty()) {
    throw InputError(
        fmt::format("{}: replicate {} of point {} fails its checksum. Run `monorun status --verify`, and the "
                    "next run will redo it.",
                    name, replicate, point));
  }
}

}  // namespace

Source open_input(const std::string& path, const SourceOptions& options) {
  // The first Python on PATH often can't see the system's packages.
  static const PythonModule module{
      {std::string(environment_text("MONORUN_PYTHON").value_or("python3")), "/usr/bin/python3"},
      shipped_file("scripts/monorun").parent_path()};
  if (auto trajectory = open_molecular(path, options, module)) return {nullptr, std::move(trajectory)};
  return open_source(path, options, [path](std::size_t point, std::size_t replicate) {
    check_path_of_study(path, point, replicate);
  });
}

}  // namespace monorun
