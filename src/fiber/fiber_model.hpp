#pragma once

#include <memory>

#include "fiber/model.hpp"
#include "model/model.hpp"

namespace monorun {

enum class Angles { reconstructed, simulated };
template <>
inline constexpr auto names_of<Angles> = std::array<std::string_view, 2>{"reconstructed", "simulated"};

struct FiberGrid {
  std::vector<double> A;
  std::vector<double> v{0.1};
  std::vector<double> epsilon{0.02};
  std::vector<double> sigma1{1};
  std::vector<double> sigma2;  // empty: equal to sigma1
  std::vector<double> R;       // empty: sqrt(A)
};

// What a study file says of its fibers.
struct FiberChoices {
  LayDown model = LayDown::smooth;
  Scheme scheme = Scheme::exponential;
  Angles angles = Angles::reconstructed;
  FiberGrid grid;
};

inline Parameters parameters_at(Point p) { return {p[0], p[1], p[2], p[3], p[4], p[5]}; }

// Throws InputError for a grid that the model can't use.
std::shared_ptr<const Model> make_fiber_model(FiberChoices choices);

}  // namespace monorun
