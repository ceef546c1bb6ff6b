#pragma once

#include <span>
#include <string>
#include <vector>

#include "web/strands.hpp"

namespace monorun {

// The fibers in the middle of the sample, in as large a square as so many points can draw.
class Patch {
 public:
  // The channels, in the order of the schema.
  enum Channel : std::size_t { along, across, time, nozzle, piece, channels };

  Patch(const Web& web, std::size_t most_points);

  // Takes the last block of the strands.
  void add(const Strands& strands);
  // Patches of other nozzles add up to that of all, in any order.
  void pack(std::string& bytes) const;
  void add_packed(std::string_view bytes);
  // The unbroken pieces, in the order in which they were begun, and NaN after them.
  void write(std::span<const std::span<double>> to);

 private:
  struct Spot {
    double along, across;
    std::int64_t step;
    std::uint32_t nozzle;
    std::int32_t wraps;  // about the web's width
  };

  void keep(const Spot& spot);
  [[nodiscard]] bool holds(const Spot& spot, double margin = 0) const;
  [[nodiscard]] Spot wrapped(double x, double y, std::int64_t step, std::size_t from_nozzle) const;

  double length_, width_, step_, side_;
  std::int64_t stride_;  // in steps
  std::size_t most_points_;
  std::vector<Spot> spots_;
};

}  // namespace monorun
