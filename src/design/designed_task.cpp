#include "design/designed_task.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "design/design_keys.hpp"
#include "design/scatter.hpp"
#include "design/setting_formulas.hpp"

namespace monorun {
namespace {

// Ten digits of the range. Fewer than a double has, so that a spreadsheet keeps them, and so that no
// library's exp shows in them.
int digits_for(const Spread& spread) {
  const double size = std::max(-spread.low, spread.high);
  return std::min(17, 10 + static_cast<int>(std::max(0.0, std::log10(size / (spread.high - spread.low)))));
}

class Designer {
 public:
  Designer(const TaskKind& kind, StudyText text, std::uint64_t seed)
      : kind_(kind),
        text_(std::move(text)),
        seed_(seed),
        choice_(read_design(text_)),
        varied_(find_varied_keys(kind, choice_.table ? &*choice_.table : nullptr, text_)) {}

  DesignedTask run() {
    make_task();
    find_axes();
    check_ranges();
    cross_listed_values();
    scatter_ranges();
    take_columns();
    task_->complete(design_.points);
    work_out_formulas();
    if (!varied_.empty()) refuse_repeats();
    write_sections();
    if (choice_.table)
      design_.place_of_row = [rows = PointTable{choice_.table->name, {}, choice_.table->lines}](
                                 std::size_t row) { return rows.place_of(row); };
    return {task_, std::make_shared<const Design>(std::move(design_)), text_.warning};
  }

 private:
  [[nodiscard]] const std::vector<Axis>& axes() const { return task_->schema().axes; }

  void make_task() try { task_ = kind_.make(text_, seed_); } catch (const InputError&) {
    if (choice_.table) name_faulty_row(*choice_.table);
    throw;
  }

  // The task has refused the few values that stand for a column. One row at a time, it says where.
  void name_faulty_row(const PointTable& table) {
    for (const PointColumn& column : table.columns) {
      for (const std::size_t row : column.telling_rows()) {
        for (const VariedKey& varied : varied_) {
          if (varied.column != nullptr)
            *varied.setting = {varied.key, varied.column->spell(row), table.place_of(row), true};
        }
        kind_.make(text_, seed_);
      }
    }
  }

  // A key that sets several axes may have given way to another, on the command line.
  void find_axes() {
    by_axis_.resize(axes().size());
    for (const VariedKey& varied : varied_) {
      const auto is_its_axis = [&](const Axis& axis) {
        return axis.shared_key.empty()
                   ? axis.key == varied.key
                   : (axis.key == varied.key || axis.shared_key == varied.key) &&
                         axis.spell_all() == varied.setting->value &&
                         by_axis_[static_cast<std::size_t>(&axis - axes().data())] == nullptr;
      };
      const auto found = std::ranges::find_if(axes(), is_its_axis);
      if (found == axes().end()) continue;
      by_axis_[static_cast<std::size_t>(found - axes().begin())] = &varied;
      design_.written[varied.key] = design_.written[found->key] = varied.written;
    }
  }

  void check_ranges() const {
    const bool scatters = choice_.method == DesignMethod::sobol || choice_.method == DesignMethod::lhs;
    const auto ranged = std::ranges::find_if(
        by_axis_, [](const VariedKey* varied) { return varied != nullptr && varied->spread; });
    if (ranged != by_axis_.end() && !scatters) {
      (*ranged)->refuse(choice_.table
                            ? "a list has no ranges. Give this key a value, or a column of the table."
                            : "a range needs a design. Add `method = sobol` and `points = 256` under "
                              "[design], or list the values, as with linspace.");
    }
    if (ranged == by_axis_.end() && scatters) {
      throw InputError(
          fmt::format("{}: the design has no range to sample. Give a parameter as between(low, high) or "
                      "log_between(low, high).",
                      text_.find("design.method")->place));
    }
  }

  // Empty for an axis that the design fills. Formulas go by their numbers for now.
  [[nodiscard]] std::vector<double> listed_values(std::size_t axis) const {
    const VariedKey* varied = by_axis_[axis];
    if (varied == nullptr) return axes()[axis].values;
    std::vector<double> numbers;
    while (numbers.size() < varied->formulas.size()) numbers.push_back(static_cast<double>(numbers.size()));
    return numbers;
  }

  // The last axis varies fastest, and the scattered points slowest.
  void cross_listed_values() {
    auto count = static_cast<double>(choice_.points);
    for (std::size_t axis = 0; axis < axes().size(); ++axis)
      count *= std::max(1.0, static_cast<double>(listed_values(axis).size()));
    if (count > most_points) {
      throw InputError(fmt::format(
          "The {} has {:.0f} points, and the limit is {:.0f}. Use fewer values, or split the study.",
          choice_.method == DesignMethod::grid ? "[grid]" : "[design] with its [grid]", count, most_points));
    }
    design_.method = choice_.method;
    design_.scattered = choice_.points;
    design_.list_columns = choice_.table ? choice_.table->columns.size() : 0;
    Points& points = design_.points = Points(static_cast<std::size_t>(count), axes().size());
    for (std::size_t axis = axes().size(); axis-- > 0;) {
      Factor factor{formula_name(axes()[axis]), axis, {}, listed_values(axis), combinations_};
      for (std::size_t i = 0; i < points.size(); ++i)
        points[i][axis] = factor.levels.empty() ? missing : factor.levels[factor.level_at(i)];
      if (factor.levels.size() < 2) continue;
      combinations_ *= factor.levels.size();
      if (axes()[axis].is_text() || by_axis_[axis] != nullptr) std::ranges::fill(factor.levels, missing);
      design_.factors.push_back(std::move(factor));
    }
  }

  void set_scattered(std::size_t axis, std::size_t row, double value) {
    for (std::size_t i = 0; i < combinations_; ++i) design_.points[row * combinations_ + i][axis] = value;
  }

  // The dimensions go by the axes' names, so that the order of the lines changes no point.
  void scatter_ranges() {
    std::vector<Factor> ranged;
    for (std::size_t axis = 0; axis < axes().size(); ++axis) {
      if (by_axis_[axis] != nullptr && by_axis_[axis]->spread)
        ranged.push_back({formula_name(axes()[axis]), axis, by_axis_[axis]->spread});
    }
    std::ranges::stable_sort(ranged, {}, &Factor::name);
    std::vector<std::uint64_t> seeds;
    seeds.reserve(ranged.size());
    for (const Factor& factor : ranged)
      seeds.push_back(
          mix_bits(mix_bits(seed_) + static_cast<std::uint64_t>(code_of(axes()[factor.axis].key))));
    const UnitColumns shares =
        ranged.empty()
            ? UnitColumns()
            : (choice_.method == DesignMethod::sobol ? sobol_points : latin_hypercube)(seeds, choice_.points);
    for (std::size_t i = 0; i < ranged.size(); ++i) {
      const Spread spread = ranged[i].spread.value_or(Spread());
      const int digits = digits_for(spread);
      for (std::size_t row = 0; row < choice_.points; ++row) {
        const double value = std::clamp(as_typed(spread.at(shares[i][row]), digits), spread.low, spread.high);
        set_scattered(ranged[i].axis, row, by_axis_[ranged[i].axis]->rounded(value));
      }
    }
    design_.factors.insert(design_.factors.end(), ranged.begin(), ranged.end());
    std::ranges::sort(design_.factors, {}, &Factor::axis);
    for (Factor& factor : design_.factors) {
      name_by_shared_key(factor);
      factor.shares_noise = !axes()[factor.axis].key.starts_with("grid.");
    }
  }

  // One key has set two axes if the second has no values of its own.
  void name_by_shared_key(Factor& factor) const {
    const std::string& shared = axes()[factor.axis].shared_key;
    const auto follows = [&](const Axis& other) {
      return other.shared_key == shared && other.values.empty();
    };
    if (!shared.empty() && std::ranges::any_of(axes(), follows))
      factor.name = shared.substr(shared.find('.') + 1);
    // A user's parameter keeps its name.
    if (axes()[factor.axis].name == axes()[factor.axis].key && !axes()[factor.axis].key.starts_with("grid."))
      factor.name = axes()[factor.axis].key;
  }

  void take_columns() {
    for (std::size_t axis = 0; axis < axes().size() && choice_.table; ++axis) {
      const VariedKey* varied = by_axis_[axis];
      for (std::size_t row = 0; varied != nullptr && varied->column != nullptr && row < choice_.points;
           ++row) {
        double value = varied->column->numbers[row];
        if (std::abs(varied->rounded(value) - value) > 0)
          throw InputError(fmt::format("{}: {} = {} is no whole number. Round it.",
                                       choice_.table->place_of(row), varied->key, value));
        if (axes()[axis].is_text()) {
          const std::string text = varied->column->spell(row);
          value = code_of(axes()[axis].texts.contains(code_of(text)) ? text : lower_case(text));
        }
        set_scattered(axis, row, value);
      }
    }
  }

  void work_out_formulas() {
    std::vector<std::size_t> open;
    for (std::size_t axis = 0; axis < axes().size(); ++axis) {
      if (by_axis_[axis] != nullptr && !by_axis_[axis]->formulas.empty()) open.push_back(axis);
    }
    for (std::size_t i = 0; i < open.size(); ++i)
      apply_formulas(*by_axis_[open[i]], open[i], *task_, std::span(open).subspan(i), design_.points);
    if (open.empty()) return;
    try {
      task_ = kind_.make(text_, seed_);
    } catch (const InputError& error) {
      throw InputError(fmt::format(
          "{} That is the value of the formula at one of the points: change it, or the values that it uses.",
          error.what()));
    }
  }

  void refuse_repeats() const {
    const auto places = places_among(design_.points, design_.points);
    for (std::size_t i = 0; i < places.size(); ++i) {
      const std::size_t first = places[i].value_or(i);
      if (first == i) continue;
      if (choice_.table && first / combinations_ != i / combinations_) {
        throw InputError(fmt::format(
            "{}: this point repeats that of {}. List it once, and raise study.replicates to repeat it.",
            choice_.table->place_of(i / combinations_), choice_.table->place_of(first / combinations_)));
      }
      throw InputError(fmt::format("The point {} comes twice. {}", describe_point(axes(), design_.points[i]),
                                   first / combinations_ == i / combinations_
                                       ? "Give formulas that differ at each point."
                                       : "Widen the ranges, or lower design.points."));
    }
  }

  void write_sections() {
    if (choice_.method == DesignMethod::grid) return;
    std::string& text = design_.sections = fmt::format("[design]\nmethod = {}\n", name_of(choice_.method));
    text += choice_.table ? "\n[points]\n" : fmt::format("points = {}\n", choice_.points);
    for (const VariedKey& varied : varied_) {
      if (varied.column == nullptr) continue;
      text += varied.key;
      for (std::size_t row = 0; row < choice_.points; ++row)
        (text += row == 0 ? " = " : ", ") += varied.column->spell(row);
      text += '\n';
    }
  }

  const TaskKind& kind_;
  StudyText text_;
  std::uint64_t seed_;
  DesignChoice choice_;
  std::vector<VariedKey> varied_;
  std::shared_ptr<const Task> task_;
  std::vector<const VariedKey*> by_axis_;  // null for an axis that lists its own values
  std::size_t combinations_ = 1;           // of the listed values
  Design design_;
};

}  // namespace

DesignedTask make_designed_task(const TaskKind& kind, const StudyText& text, std::uint64_t seed) {
  return Designer(kind, text, seed).run();
}

}  // namespace monorun
