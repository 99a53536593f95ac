#pragma once

#include <tuple>
#include <vector>

#include "adapt/scale_rule.hpp"
#include "grid/domain.hpp"
#include "grid/field.hpp"
#include "velocity/projection.hpp"

namespace rarefy {

/// Applies the scale rule to a distributed field of one order. A trial scale is projected block by
/// block and only its indicator is kept, so the search stores no copy of the field.
class Rescaler {
 public:
  Rescaler(const Domain& domain, int order) : domain_(domain), projection_(order) {}

  /// Moves `field` and `state` to the scale that the rule picks. If it may lie `far`, the way
  /// there is bisected. Collective.
  void adapt(const ScaleOptions& options, double indicator, bool far, ScaleState& state,
             Field& field);

  /// The indicators that the field would have with its scale multiplied by each ratio. Collective.
  std::vector<double> trial_indicators(const Field& field, const std::vector<double>& ratios);

  void rescale(Field& field, double ratio);

 private:
  template <class V>
  std::vector<FrameChange<V>>& changes() {
    return std::get<std::vector<FrameChange<V>>>(changes_);
  }
  void set_changes(const std::vector<double>& ratios);

  const Domain& domain_;
  Projection projection_;
  std::tuple<std::vector<FrameChange<double>>, std::vector<FrameChange<Pack>>> changes_;
  Buffer energies_;
  int last_moves_ = 0;  // only a guess at which trials to batch: results do not depend on it
};

}  // namespace rarefy
