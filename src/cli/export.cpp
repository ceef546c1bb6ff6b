#include <cmath>

#include "base/messages.hpp"
#include "cli/commands.hpp"
#include "cli/study_text.hpp"
#include "store/study_file.hpp"
#include "study/verify.hpp"
#include "web/vtk.hpp"

namespace monorun {
namespace {

PathIndex chosen_web(const Arguments& arguments, const StudyFile& file) {
  const Layout& layout = file.layout();
  if (layout.stored_replicates == 0)
    throw InputError(
        "The study keeps no patch, as output.paths was none. Run it again with --output.paths=1.");
  const auto point = arguments.parsed("point", parse_whole, 0, layout.points.size() - 1).value_or(0);
  const auto replicate = arguments.parsed("replicate", parse_whole, 0, layout.replicates - 1).value_or(0);
  const auto path = static_cast<PathIndex>(point * layout.replicates + replicate);
  if (!layout.is_stored(path)) {
    throw InputError(
        fmt::format("--replicate: the study keeps the patches of {} replicate(s). Run it again with "
                    "--output.paths={}.",
                    layout.stored_replicates, replicate + 1));
  }
  if (file.read_done()[path] == 0) {
    throw InputError(fmt::format("Replicate {} of point {} is not finished. Run the study again to go on.",
                                 replicate, point));
  }
  return path;
}

int export_patch(const Command& command, const std::vector<std::string>& words) {
  const Arguments arguments = parse_arguments(command, words);
  const std::string out = arguments.text("out").value_or("");
  if (!lower_case(out).ends_with(".vtk"))
    throw InputError("--out must name a file that ends in .vtk, by which ParaView knows the format.");
  const std::filesystem::path path = study_path(study_directory(arguments.operand()));
  const Study study = stored_study(path);
  if (study.kind->rows != "webs")
    throw InputError(
        fmt::format("{} holds no webs. Name a directory that `monorun web` wrote.", arguments.operand()));
  const StudyFile file = StudyFile::open(path, hdf5::Access::read, study.task->schema());
  const std::array web{chosen_web(arguments, file)};
  if (!read_back(file, path, web).torn.empty())
    throw std::runtime_error(
        "That web fails its checksum. Run `monorun status --verify`, and the next run will redo it.");
  check_output(arguments, "out", is_patch_file(out));
  PatchPoints points;
  for (std::size_t channel = 0; channel < points.size(); ++channel) {
    points[channel].resize(file.layout().values_a_channel());
    file.read_samples(web[0], channel, 0, points[channel]);
    std::erase_if(points[channel], [](double value) { return std::isnan(value); });
  }
  const std::size_t lines = write_vtk(out, points);
  tell("Wrote {} pieces of fiber, with {} points, to {}", lines, points[0].size(), out);
  return exit_done;
}

}  // namespace

Command export_command() {
  return {"export",
          "DIR",
          "Write the fibers in the stored patch of a web as VTK polylines, for ParaView.",
          {{"out", "FILE.vtk", "the file to write (required)"},
           {"point", "I", "the parameter point, counted from 0 (default: 0)"},
           {"replicate", "R", "the replicate, counted from 0 (default: 0)"},
           {"overwrite", "", "replace an existing file even if it is not an output of this kind"}},
          "monorun export results/web --point 2 --out patch.vtk",
          "",
          export_patch};
}

}  // namespace monorun
