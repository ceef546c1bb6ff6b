#include "task/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "base/digits.hpp"
#include "base/text.hpp"

namespace monorun {
namespace {

template <class T>
void append_bytes(const T& value, std::string& bytes) {
  bytes.append(std::bit_cast<std::array<char, sizeof(T)>>(value).data(), sizeof(T));
}

template <class T>
void add_from_bytes(std::string_view& bytes, T& sum) {
  std::array<char, sizeof(T)> own{};
  bytes.remove_prefix(bytes.copy(own.data(), own.size()));
  sum += std::bit_cast<T>(own);
}

std::vector<std::string_view> single_numbers(const Schema& schema) {
  std::vector<std::string_view> names;
  for (const Field& field : schema.fields) {
    if (!field.is_array() && field.words.empty()) names.emplace_back(field.name);
  }
  return names;
}

}  // namespace

Moments Columns::moments(std::size_t column) const {
  Moments values;
  for (std::size_t point = 0; point < axes.size(); ++point) values.add(at(point, column));
  return values;
}

void PointSummary::pack(std::string& bytes) const {
  append_bytes(paths_done, bytes);
  for (const Moments& one : moments) append_bytes(one, bytes);
  for (const std::size_t count : counts) append_bytes(count, bytes);
  for (const Extent& extent : extents) append_bytes(extent, bytes);
  for (const Moments& one : targets) append_bytes(one, bytes);
}

void PointSummary::add_packed(std::string_view& bytes) {
  add_from_bytes(bytes, paths_done);
  for (Moments& one : moments) add_from_bytes(bytes, one);
  for (std::size_t& count : counts) add_from_bytes(bytes, count);
  for (Extent& extent : extents) add_from_bytes(bytes, extent);
  for (Moments& one : targets) add_from_bytes(bytes, one);
}

Summary::Summary(const Schema& schema) : Summary(schema, single_numbers(schema)) {}

Summary::Summary(const Schema& schema, const std::vector<std::string_view>& averaged) : schema_(schema) {
  for (const std::string_view name : averaged) averaged_.push_back(field_index(schema.fields, name));
}

std::size_t Summary::moment_index(std::string_view name) const {
  return static_cast<std::size_t>(std::ranges::find(averaged_, field_index(schema_.fields, name)) -
                                  averaged_.begin());
}

void Summary::add(const Results& results, std::size_t row, PointSummary& point) const {
  for (std::size_t i = 0; i < averaged_.size(); ++i) point.moments[i].add(results.at(averaged_[i], row)[0]);
}

void Summary::write(const PointSummary& point, CsvLine& line) const {
  for (std::size_t i = 0; i < averaged_.size(); ++i) {
    line.add(name_of_moment(i), point.moments[i].mean(), "_mean");
    line.add(name_of_moment(i), point.moments[i].sd(), "_sd");
    line.add(name_of_moment(i), point.moments[i].standard_error(), "_se");
  }
}

ResultTable Summary::table(Medium medium) const {
  ResultTable table{
      {{"replicates", [](const PointSummary& point) { return std::to_string(point.paths_done); }}},
      "Results are mean +- standard error over the replicates."};
  for (std::size_t i = 0; i < averaged_.size(); ++i) {
    table.columns.push_back({medium == Medium::latex ? latex_symbol(name_of_moment(i)) : name_of_moment(i),
                             [i](const PointSummary& point) { return mean_and_error(point.moments[i]); }});
  }
  return table;
}

std::string rounded(const char* format, double value) {
  return std::isfinite(value) ? fmt::format(fmt::runtime(format), value) : "-";
}

std::string mean_and_error(const Moments& moments) {
  return std::isfinite(moments.mean()) ? RoundedValue(moments.mean(), moments.standard_error()).plain() : "-";
}

std::string few_replicates_note(double freedom, std::string_view replicate) {
  const double reach = student_95(freedom);
  return reach > 2.25 ? fmt::format(
                            "With so few {}s, a 95% interval reaches up to {:.2g} standard errors to each "
                            "side (Student's t distribution).",
                            replicate, reach)
                      : "";
}

std::string latex_symbol(std::string_view name) {
  if (name == "epsilon") return "$\\varepsilon$";
  if (name == "phi") return "$\\varphi$";
  if (name == "sigma") return "$\\sigma$";
  if (name == "sigma1" || name == "sigma2") return fmt::format("$\\sigma_{}$", name.back());
  return name.size() == 1 && name != "_" ? fmt::format("${}$", name) : to_latex(name);
}

std::string to_latex(std::string_view text) {
  std::string latex(text);
  // LaTeX would join the two hyphens of a flag.
  for (const auto& [plain, marked] : {std::pair("_", "\\_"), {"%", "\\%"}, {"+-", "$\\pm$"}, {"--", "-{}-"}})
    latex = replace_all(latex, plain, marked);
  return latex;
}

}  // namespace monorun
