#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/names.hpp"

namespace monorun {

// What it means when the time goes back.
enum class TurnBack { automatic, restart, track };
template <>
inline constexpr auto names_of<TurnBack> = std::array<std::string_view, 3>{"auto", "restart", "track"};

enum class ValueKind { positions, increments, velocity, lon_lat };

struct Measure {
  double value = 0;
  std::string unit;
};

// D is in length^2 / time.
struct UnitOfD {
  std::string length, time;
};

// What the user asked to be read. The names are those of the options.
struct Request {
  std::optional<std::string> column, columns, time_column, track_column, types;
  std::optional<double> dt, period;
  std::vector<double> box;
  TurnBack turns_back = TurnBack::automatic;
  bool log = false;
  bool as_path = false;
  std::size_t k_max = 400;  // at most
  bool is_one_of_several = false;
  // Told the frames that are read, and their number if it is known.
  std::function<void(std::size_t done, std::size_t total)> progress;
  std::string dt_unit = {};
  ValueKind values = ValueKind::positions;
  std::string unit = {};
  std::optional<Measure> pixel_size = {};
  std::optional<UnitOfD> report_in = {};

  [[nodiscard]] bool is_summed() const {
    return values == ValueKind::increments || values == ValueKind::velocity;
  }
};

}  // namespace monorun
