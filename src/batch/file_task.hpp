#pragma once

#include "batch/file_list.hpp"
#include "batch/file_row.hpp"
#include "store/study_file.hpp"
#include "study/study.hpp"

// A batch as a study: each file is a point, which its path, size and time of change identify.
namespace monorun {

inline constexpr std::string_view model_of_batches = "files";

struct Batch {
  RowShape shape;
  std::string options;  // of the command, as a shell would take them
  FileNames names = {};
  Points points = {};
  // Only rank 0 has these two.
  std::string pattern = {};
  std::vector<Label> labels = {};
  std::vector<std::string> reader_words = {};
};

// The values of the axes.
Points points_of_files(std::span<const std::string> files, const std::optional<std::string>& topology);

// A bare ending such as .tpr means the file's own stem. Another relative name means a file beside it, if
// there is one.
std::string topology_for(const std::string& file, const std::string& typed);

Study study_of(Batch batch);

bool is_batch(const Attributes& stored);
RowShape shape_of_stored(const Attributes& stored);
// `file`, and then the groups.
std::vector<Label> stored_labels(const StudyFile& file, const Attributes& stored);
// For reading its results. Its labels end with the common units and the outliers.
Study stored_batch(const std::filesystem::path& path);

}  // namespace monorun
