#pragma once

#include <vector>

#include "model/schema.hpp"
#include "web/tally.hpp"

namespace monorun {

// The results of a study's webs, of which `widest` has the most cells across.
class WebSchema {
 public:
  WebSchema(const Web& widest, std::vector<Named> fiber_parameters);
  WebSchema(const WebSchema&) = delete;
  WebSchema& operator=(const WebSchema&) = delete;

  [[nodiscard]] const Schema& schema() const { return schema_; }
  // The values of its fields.
  [[nodiscard]] std::vector<double> measure(const Web& web, const Tally& tally) const;

 private:
  std::vector<Dimension> dimensions_;
  std::vector<Field> fields_;
  Schema schema_;
};

}  // namespace monorun
