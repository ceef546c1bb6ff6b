#include "batch/overview.hpp"

#include <algorithm>

#include "batch/groups.hpp"
#include "estimate/findings.hpp"
#include "store/checksum.hpp"
#include "study/verify.hpp"

namespace monorun {
namespace {

bool is_averaged(const Field& field) {
  const std::string& name = field.name;
  return !field.is_array() && field.words.empty() && field.current_version == 0 && !name.ends_with("_se") &&
         !name.ends_with("_low") && !name.ends_with("_high");
}

}  // namespace

Overview::Overview(const StudyFile& file, std::span<const Label> labels, const RowShape& shape)
    : file_(file),
      labels_(labels),
      headline_(shape.headline()),
      units_(file, labels),
      keys_(groups_among(labels)),
      done_(flagged(file.read_done())),
      main_(file.layout().points.size(), {missing, missing}),
      is_ok_(main_.size()),
      is_outlier_(main_.size()) {
  const Fields fields = file.schema().fields;
  for (const std::string& name : headline_) averaged_.push_back(field_index(fields, name));
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (is_averaged(fields[i]) && std::ranges::count(averaged_, i) == 0) averaged_.push_back(i);
  }
  keys_.push_back(&units_.label());
  const std::vector<std::uint32_t> group_of = group_numbers(keys_, main_.size());
  groups_.resize(std::ranges::max(group_of) + 1, {.moments = std::vector<Moments>(averaged_.size()),
                                                  .own_errors = std::vector(averaged_.size(), missing),
                                                  .measured = {}});
  for (std::size_t i = group_of.size(); i-- > 0;) groups_[group_of[i]].first_file = i;
  in_blocks(done_, 256, [&](Paths paths) {
    Results results = file.read_results(paths, Results::Part::texts_and_numbers);
    for (std::size_t row = 0; row < paths.size(); ++row)
      add(paths[row], results, row, groups_[group_of[paths[row]]]);
  });
  for (const Group& group : groups_) compare_within(group);
}

void Overview::add(std::size_t file, Results& results, std::size_t row, Group& group) {
  const Fields fields = results.fields();
  digest_ += digest_of(results, row, file);
  ++group.files;
  if (keys_.size() > 1 && keys_[0]->at(file).empty()) ungrouped_.add(file);
  const double verdict = results.at(field_index(fields, "verdict"), row)[0];
  if (std::isnan(verdict)) {
    ++group.failed;
    failed_.add(file);
    if (failures_.size() < 1000)
      failures_.emplace_back(file, results.text(field_index(fields, "error"), row));
    return;
  }
  ++group.verdicts.at(static_cast<std::size_t>(verdict));
  is_ok_[file] = verdict == static_cast<double>(Verdict::ok);
  if (!is_ok_[file])
    (verdict == static_cast<double>(Verdict::marginal) ? marginal_ : without_scale_).add(file);
  for (const std::string_view code : split(results.text(field_index(fields, "finding_codes"), row), '\n')) {
    if (!code.empty() && !is_about_A_star({code, {}})) findings_[std::string(code)].add(file);
  }
  units_.make_comparable(file, {results, row});
  for (std::size_t i = 0; i < averaged_.size(); ++i) {
    const double value = results.at(averaged_[i], row)[0];
    group.moments[i].add(value);
    if (!std::isnan(value) && fields[averaged_[i]].has_error)
      group.own_errors[i] = results.at(averaged_[i] + 1, row)[0];
  }
  main_[file] = {results.at(averaged_[0], row)[0], group.own_errors[0]};
  if (main_[file].value > 0) group.measured.push_back(static_cast<std::uint32_t>(file));
}

void Overview::compare_within(const Group& group) {
  std::vector<Measured> values;
  for (const std::uint32_t file : group.measured) values.push_back(main_[file]);
  for (const std::size_t i : outliers_among(values)) {
    is_outlier_[group.measured[i]] = true;
    outliers_.add(group.measured[i]);
  }
  std::vector<std::uint32_t> sorted = group.measured;
  std::ranges::stable_sort(sorted, {}, [&](std::uint32_t file) { return main_[file].value; });
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    if (main_[sorted[i]].value == main_[sorted[i - 1]].value) copies_.add(sorted[i]);
  }
}

Slice Overview::slice() const {
  Slice slice;
  slice.has_verdicts = slice.is_of_list = true;
  slice.row_name = file_.schema().row_name;
  std::vector<std::pair<const Label*, std::vector<Value>>> shown;
  for (const Label* label : keys_) {
    if (label->role == Label::Role::group || label->values.size() > 1) {
      slice.keys.push_back({"", label->named.name});
      shown.emplace_back(label, std::vector<Value>(label->values.begin(), label->values.end()));
    } else if (!label->values[0].empty()) {
      slice.fixed.emplace_back(label->named.name, label->values[0]);
    }
  }
  for (const std::string& name : headline_) slice.columns.push_back({"", name});
  for (const Group& group : groups_) {
    SliceRow& row =
        slice.rows.emplace_back(SliceRow{{}, {}, group.files, group.files - group.verdicts[0], group.failed});
    for (const auto& [label, values] : shown) row.keys.push_back(values[label->of_point[group.first_file]]);
    for (std::size_t i = 0; i < headline_.size(); ++i)
      row.cells.push_back(average_of_items(group.moments[i], group.own_errors[i]));
  }
  if (is_partial())
    slice.notes.push_back(fmt::format("PARTIAL: only {} of {} files are done.", done_.size(), main_.size()));
  return slice;
}

std::string Overview::named(const Tally& tally) const {
  const std::string first = printable(names().at(tally.first));
  return tally.count == 1 ? first : fmt::format("{} and {} more", first, tally.count - 1);
}

std::vector<std::string> Overview::notes() const {
  std::vector<std::string> notes = units_.notes(names());
  const auto add = [&](const Tally& tally, std::string_view start, std::string_view rest) {
    if (tally.count > 0) notes.push_back(fmt::format("{}: {}. {}", start, named(tally), rest));
  };
  if (!failures_.empty()) {
    add(failed_, "Failed",
        fmt::format("The column error of estimates.csv says why. The first: {}",
                    printable(replace_all(failures_[0].second, "\n", " "))));
  }
  add(without_scale_, "No diffusive scale",
      "Such files have no A or D to quote, and are left out of the means of A and D.");
  add(marginal_, "Verdict marginal",
      "Such files are included in the means. The column reason says what is in doubt.");
  add(outliers_, "Far from the rest of the group",
      "Such files are included in the means. The column is_outlier marks them, and tables and figures can "
      "leave them out.");
  add(copies_, "Exactly the result of another file in the group",
      "Duplicates make the standard error too small, so leave them out.");
  add(ungrouped_, "Name does not match the grouping pattern", "Such files form a group without a name.");
  for (const auto& [code, tally] : findings_) add(tally, "Warning " + code, "The column notes has its text.");
  return notes;
}

}  // namespace monorun
