#pragma once

#include <span>
#include <utility>
#include <vector>

namespace monorun {

// Values that are either its own or a view of the caller's. A view is copied when it is first edited.
class SeriesValues {
 public:
  SeriesValues() = default;
  SeriesValues(std::vector<double> values) : own_(std::move(values)) {}

  // The values must outlive this, and all that is made from it.
  static SeriesValues viewing(std::span<const double> values) {
    SeriesValues made;
    made.viewed_ = values;
    return made;
  }

  [[nodiscard]] std::span<const double> view() const { return viewed_.empty() ? own_ : viewed_; }
  [[nodiscard]] std::size_t size() const { return view().size(); }
  double operator[](std::size_t n) const { return view()[n]; }

  std::vector<double>& edit() {
    if (!viewed_.empty()) [[unlikely]] {
      own_.assign(viewed_.begin(), viewed_.end());
      viewed_ = {};
    }
    return own_;
  }

  // Keeps the values from `first` up to `end`. A view stays one.
  void trim(std::size_t first, std::size_t end) {
    if (!viewed_.empty()) {
      viewed_ = viewed_.subspan(first, end - first);
      return;
    }
    own_.resize(end);
    own_.erase(own_.begin(), own_.begin() + static_cast<std::ptrdiff_t>(first));
  }

 private:
  std::vector<double> own_;
  std::span<const double> viewed_;
};

}  // namespace monorun
