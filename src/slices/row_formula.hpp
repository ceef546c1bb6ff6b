#pragma once

#include "base/moments.hpp"
#include "slices/expression.hpp"
#include "store/study_file.hpp"
#include "study/study.hpp"

namespace monorun {

using VisitResults = std::function<void(Paths, const Results&)>;

// An expression over the rows of one point.
struct PointValues {
  Moments values;
  Moments variances;  // that the rows state of themselves, where the expression holds one result, which has
                      // an error

  [[nodiscard]] bool has_own_error() const {
    return values.count() > 0 && variances.count() == values.count();
  }
  [[nodiscard]] double standard_error() const {
    return has_own_error() ? std::sqrt(variances.mean() / values.count()) : values.standard_error();
  }
};

// For each expression and each point: its values in these finished paths. What is not finite is left out, and
// so is a path for which one of the conditions is not 1. `visit` sees all that is read. Throws InputError.
std::vector<std::vector<PointValues>> values_by_point(std::span<const Expression> expressions,
                                                      const Study& study, const StudyFile& file, Paths done,
                                                      const VisitResults& visit = {},
                                                      std::span<const Expression> conditions = {});

}  // namespace monorun
