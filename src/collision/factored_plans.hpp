#pragma once

#include <memory>
#include <mutex>

#include "collision/factored_plan.hpp"
#include "simd/pack.hpp"

namespace rarefy {

/// The plans of one table. Each order's is made at its first use and kept, so an order that comes
/// back costs nothing. Thread-safe.
class FactoredPlans {
 public:
  /// The tables must outlive it.
  FactoredPlans(const CollisionTables& tables, const Symmetry& symmetry)
      : tables_(tables), symmetry_(symmetry), plans_(2 * tables.order() + 2) {}

  /// For the value type V.
  template <class V>
  [[nodiscard]] const FactoredPlan& at(int order) const {
    constexpr LaneUse use = width_of < V >> 1 ? LaneUse::points : LaneUse::radial_pairs;
    LazyPlan& lazy = plans_[2 * order + static_cast<int>(use)];
    std::call_once(lazy.built, [&] {
      lazy.plan = std::make_unique<FactoredPlan>(tables_, order, use, symmetry_);
    });
    return *lazy.plan;
  }

 private:
  struct LazyPlan {
    std::once_flag built;
    std::unique_ptr<FactoredPlan> plan;
  };

  const CollisionTables& tables_;
  Symmetry symmetry_;
  mutable std::vector<LazyPlan> plans_;
};

}  // namespace rarefy
