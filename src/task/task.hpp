#pragma once

#include <memory>
#include <optional>

#include "base/keep_going.hpp"
#include "task/label.hpp"
#include "task/schema.hpp"
#include "task/summary.hpp"

namespace monorun {

// One replicate of one point. Messages and tables call it a path, unless the schema has another name.
struct Row {
  std::size_t point_number;
  Point point;
  Point planned;  // the values of the schema's list of that name
  std::uint32_t replicate;
  bool keeps_samples;
  bool shares_work = false;  // with the row before it, from which it differs only in axes of that kind
};

// A span for each channel of the schema.
using Samples = std::span<const std::span<double>>;

// Takes the rows of a batch, in their order.
class Output {
 public:
  virtual ~Output() = default;

  // Call this about once a millisecond, and return if it is false.
  virtual bool keep_going() = 0;
  // Stores the next row: its samples if it keeps them, and the results that `record` sets. False if the work
  // is to stop.
  virtual bool store(Samples samples, const std::function<void(ResultRow)>& record) = 0;
};

using Fill = std::function<void(std::span<const Row> batch, Output& output)>;

// What a rank is about to be asked for.
struct Workload {
  std::size_t width = 1;  // most rows in a batch, beside those that share their work
  bool keeps_samples = false;
  // Set by `monorun analyze`. It reads a row's samples from an earlier study, and passes over empty spans.
  std::function<void(const Row&, Samples)> read_stored = {};
  // What `make_part` gave, if that is at hand.
  std::function<std::optional<std::string>(const Row&, std::size_t part)> saved_part =
      [](const Row&, std::size_t) { return std::nullopt; };
};

struct Cost {
  double nanoseconds;  // of a row, roughly, and above 0. It decides how many rows a rank is given at once
  // Rows share a batch only where this is the same, and those with a larger number go first.
  std::uint64_t batch_class = 0;
  double shared_nanoseconds = 0;  // the part that a row saves if it shares its work
};

// What a rank needs for a workload, beside the rows' results.
struct Memory {
  double bytes = 0;
  std::string use = "One path", remedy = "make the study smaller";
};

// A setting that stored results depend on. A study can't be resumed with another value.
struct FixedSetting {
  std::string key;  // section.key
  Attribute value;
  bool is_lines = false;                    // a sorted text of many lines, not a value of the study file
  std::optional<Attribute> if_absent = {};  // what files from before the key existed mean
  bool is_stored = true;                    // if not, it has the value `if_absent`

  // Of its attribute in the file.
  [[nodiscard]] std::string name() const { return key.substr(key.find('.') + 1); }
  // Empty for a text.
  [[nodiscard]] std::optional<double> number() const;
};

using FixedSettings = std::vector<FixedSetting>;

// The schema's planned values at each point.
struct Plan {
  Plan() = default;
  Plan(std::size_t points, const Schema& schema) : values(points, schema.planned.size()), is_made(points) {}
  void set(std::size_t point, Point planned);

  Points values;
  std::vector<std::uint8_t> is_made;
};

// All that a study knows of its work. A row must be a function of the seed, the fixed settings, its point and
// its replicate alone: then no number of ranks, kill or growth changes it. docs/architecture.md has the steps
// for adding a task.
class Task {
 public:
  virtual ~Task() = default;

  [[nodiscard]] virtual const Schema& schema() const = 0;
  [[nodiscard]] virtual Cost cost(Point point, Point planned) const = 0;
  // A rank calls this once, and the function for each batch, so that it can keep its working memory.
  [[nodiscard]] virtual Fill filler(const Workload& workload) const = 0;

  // The rest has defaults.

  [[nodiscard]] virtual FixedSettings fixed_settings() const { return {}; }
  // The sections of a study file that repeat the task. By default, its axes and fixed settings.
  [[nodiscard]] virtual std::string study_file_sections() const;
  // Throws InputError, naming the key and the mend, where values do not fit together.
  virtual void check(const Points& /*points*/) const {}

  // Fills in the values that follow from others, as for an axis that was given none.
  virtual void complete(Points& /*points*/) const {}
  [[nodiscard]] virtual Points derive(const Points& points) const { return {points.size(), 0}; }

  // The planned values of a new point. Empty if abandoned.
  [[nodiscard]] virtual std::optional<std::vector<double>> plan(Point /*point*/,
                                                                const KeepGoing& /*keep_going*/) const {
    return std::vector<double>();
  }
  // Stored planned values have no checksum. Those that are not sound are planned again.
  [[nodiscard]] virtual bool is_sound(Point /*planned*/) const { return true; }
  // Sentences for the user: on what was planned, on the task, and on a fault that every table is to show.
  [[nodiscard]] virtual std::string describe(const Plan& /*plan*/) const { return {}; }
  [[nodiscard]] virtual std::vector<std::string> remarks(const Points& /*points*/) const { return {}; }
  [[nodiscard]] virtual std::string warning(const Points& /*points*/, const Plan& /*plan*/) const {
    return {};
  }

  // A long row may consist of parts, which the ranks then share, and which outlast a kill. The filler joins
  // them, and makes any that it does not get. `make_part` gives nothing if abandoned.
  [[nodiscard]] virtual std::size_t parts(Point /*point*/, Point /*planned*/) const { return 1; }
  [[nodiscard]] virtual std::optional<std::string> make_part(const Row& /*row*/, std::size_t /*part*/,
                                                             const KeepGoing& /*keep_going*/) const {
    return std::string();
  }

  [[nodiscard]] virtual std::size_t widest_batch() const { return 1; }
  [[nodiscard]] virtual Memory memory(const Workload& /*workload*/) const { return {}; }
  // For --dry-run: the seconds of a row in a batch of this width, from a short trial. Without one, a whole
  // row is timed.
  [[nodiscard]] virtual std::optional<double> trial_seconds(Point /*point*/, Point /*planned*/,
                                                            std::size_t /*width*/) const {
    return std::nullopt;
  }

  // Of a list: its labels, which only rank 0 needs; and a stored row as it enters means with the others.
  [[nodiscard]] virtual std::span<const Label> labels() const { return {}; }
  virtual void make_comparable(std::size_t /*point*/, ResultRow /*row*/) const {}

  // By default, the mean and the standard error of each result that is a single number.
  [[nodiscard]] virtual std::unique_ptr<Summary> summary(const Columns& /*columns*/) const {
    return std::make_unique<Summary>(schema());
  }
};

// The `key = value` lines of a section's settings, under its title.
std::string section_text(const FixedSettings& settings, std::string_view section);
// A line of a study file, or nothing for no values.
std::string list_line(std::string_view key, const std::vector<double>& values);

}  // namespace monorun
