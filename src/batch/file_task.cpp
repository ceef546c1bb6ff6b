#include "batch/file_task.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <bit>

#include "base/files.hpp"
#include "batch/groups.hpp"
#include "batch/overview.hpp"
#include "batch/reader.hpp"
#include "input/bytes/encoding.hpp"
#include "input/molecular/formats.hpp"

namespace monorun {
namespace {

constexpr std::string_view names_line = "\nnames =";

// The size and the time of change; both 0 for what can't be reached.
std::array<double, 2> stamp_of(const std::string& file) {
  struct stat status {};
  if (stat(file.c_str(), &status) != 0) return {};
  return {static_cast<double>(status.st_size),
          static_cast<double>(status.st_mtim.tv_sec) + 1e-9 * static_cast<double>(status.st_mtim.tv_nsec)};
}

class FileTask : public Task {
 public:
  explicit FileTask(Batch batch) : batch_(std::move(batch)), schema_(batch_.shape.schema()) {
    for (std::size_t i = 0; i < batch_.names.ends.size() && !starts_python_; ++i)
      starts_python_ = has_molecular_name(batch_.names[i]);
  }

  void take_stored(const StudyFile& file, std::vector<Label> labels) {
    batch_.labels = std::move(labels);
    const Overview overview(file, batch_.labels, batch_.shape);
    Label marks{
        {"is_outlier", "1 if the file lies far from the rest of its group"}, Label::Role::mark, {"0", "1"}};
    for (std::size_t i = 0; i < file.layout().points.size(); ++i)
      marks.of_point.push_back(overview.is_outlier(i) ? 1 : 0);
    batch_.labels.push_back(units_.emplace(overview.units()).label());
    batch_.labels.push_back(std::move(marks));
  }

  [[nodiscard]] const Schema& schema() const override { return schema_; }
  [[nodiscard]] std::span<const Label> labels() const override { return batch_.labels; }
  void make_comparable(std::size_t point, ResultRow row) const override {
    if (units_) units_->make_comparable(point, row);
  }

  [[nodiscard]] FixedSettings fixed_settings() const override {
    return {{"batch.command", std::string(name_of(batch_.shape.command))},
            {"batch.options", batch_.options},
            {"batch.largest_k", static_cast<std::int64_t>(batch_.shape.k_max)},
            {"batch.by_state", std::int64_t{batch_.shape.is_by_state ? 1 : 0}}};
  }

  // Files within a factor of two keep their order, as neighbours take far fewer writes.
  [[nodiscard]] Cost cost(Point point, Point /*planned*/) const override {
    const std::uint64_t bytes =
        std::bit_ceil(std::max<std::uint64_t>(static_cast<std::uint64_t>(point[1]), 1U << 16U));
    return {(starts_python_ ? 1e9 : 1e6) + 6 * static_cast<double>(bytes), bytes};
  }

  [[nodiscard]] Fill filler(const Workload& /*workload*/) const override {
    return [this, reader = std::make_shared<Reader>(batch_.reader_words, schema_.fields)](
               std::span<const Row> rows, Output& output) {
      for (const Row& row : rows) {
        const auto found = reader->read(batch_.names[row.point_number], [&] { return output.keep_going(); });
        if (!found || !output.store({}, [&](ResultRow to) {
              for (std::size_t i = 0; i < to.fields().size(); ++i)
                std::ranges::copy(found->at(i, 0), to.at(i).begin());
            }))
          return;
      }
    };
  }

 private:
  Batch batch_;
  Schema schema_;
  bool starts_python_ = false;
  std::optional<CommonUnits> units_;
};

Study study_around(std::shared_ptr<const Task> task, Points points, std::string sections) {
  static const TaskKind kind{.rows = "files",
                             .models = {model_of_batches},
                             .keys = {},
                             .make = nullptr,
                             .command = "batch",
                             .job_script = "jobs/batch.sbatch"};
  Study study;
  study.kind = &kind;
  study.task = std::move(task);
  study.design = std::make_shared<Design>(
      Design{.points = std::move(points), .factors = {}, .sections = std::move(sections), .written = {}});
  study.model = model_of_batches;
  study.stored_paths = 0;
  return study;
}

std::string stored_text(const Attributes& stored, const std::string& name) {
  const auto found = stored.find(name);
  return found == stored.end() ? "" : hdf5::to_text(found->second);
}

}  // namespace

std::string topology_for(const std::string& file, const std::string& typed) {
  std::filesystem::path path(file);
  if (typed.starts_with('.') && typed.find('/') == std::string::npos) return path.replace_extension(typed);
  path.replace_filename(typed);
  return is_absent(path) && !is_absent(typed) ? typed : path.string();
}

Points points_of_files(std::span<const std::string> files, const std::optional<std::string>& topology) {
  Points points(files.size(), 3);
  for (std::size_t i = 0; i < files.size(); ++i) {
    const auto [size, modified] = stamp_of(files[i]);
    const auto other = topology ? stamp_of(topology_for(files[i], *topology)) : std::array<double, 2>{};
    const double code =
        code_of(fmt::format("{}\n{} {}\n{}", files[i], other[0], other[1], estimator_version));
    std::ranges::copy(std::array{code, size, modified}, points[i].begin());
  }
  return points;
}

Study study_of(Batch batch) {
  std::string sections =
      fmt::format("[groups]\npattern = {}{}", printable(to_utf8(batch.pattern)), names_line);
  for (const Label* group : groups_among(batch.labels)) sections += " " + group->named.name;
  Points points = std::move(batch.points);
  return study_around(std::make_shared<FileTask>(std::move(batch)), std::move(points), sections + "\n");
}

bool is_batch(const Attributes& stored) { return stored_text(stored, "model") == model_of_batches; }

RowShape shape_of_stored(const Attributes& stored) {
  return {parse_choice<FileCommand>(stored_text(stored, "command")),
          parse_whole(stored_text(stored, "largest_k"), 1, largest_k_max),
          stored_text(stored, "by_state") == "1"};
}

std::vector<Label> stored_labels(const StudyFile& file, const Attributes& stored) {
  std::vector<Label> labels;
  labels.push_back(file_label(file.read_label("file")));
  const std::string sections = stored_text(stored, "design");
  const std::size_t names = sections.rfind(names_line);
  if (names == std::string::npos) return labels;
  for (const std::string_view name :
       split(std::string_view(sections).substr(names + names_line.size()), ' ')) {
    if (!name.empty()) labels.push_back(group_label(std::string(name), file.read_label(std::string(name))));
  }
  return labels;
}

Study stored_batch(const std::filesystem::path& path) {
  const Attributes stored = read_study_attributes(path);
  auto task = std::make_shared<FileTask>(naming(path.string(), [&] {
    return Batch{shape_of_stored(stored), stored_text(stored, "options")};
  }));
  const StudyFile file = StudyFile::open(path, hdf5::Access::read, task->schema());
  task->take_stored(file, stored_labels(file, stored));
  return study_around(std::move(task), file.layout().points, stored_text(stored, "design"));
}

}  // namespace monorun
