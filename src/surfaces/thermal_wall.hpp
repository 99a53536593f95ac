#pragma once

#include <memory>

#include "surfaces/wall_law.hpp"

namespace rarefy {

/// A wall of another law, at the temperature at which it radiates what the gas and its heater give
/// it:
///   heat from the gas + heat_flux = radiance (T^4 - ambient^4).
/// It stores no heat, and takes no latent heat from what sticks.
class ThermalWall final : public WallLaw {
 public:
  /// Of its conditions' temperature, which is a first guess.
  static constexpr double coldest_share = 1e-3;

  /// If `is_uniform`, it conducts so well that only the total over the surface must balance. If
  /// `is_joint`, only that over the species. Either way its caller finds the temperature.
  ThermalWall(std::shared_ptr<const WallLaw> inner, bool is_uniform, bool is_joint = false)
      : inner_(std::move(inner)), is_uniform_(is_uniform), is_joint_(is_joint) {}

  [[nodiscard]] Reads reads() const override { return Reads::moments; }
  [[nodiscard]] Emission emit(const Conditions& wall, const HalfMoments& arriving) const override;

  [[nodiscard]] double Conditions::*shared_unknown() const override {
    return is_uniform_ ? &Conditions::temperature : nullptr;
  }
  [[nodiscard]] double imbalance(const Conditions& wall,
                                 const HalfMoments& arriving) const override;

 private:
  std::shared_ptr<const WallLaw> inner_;
  bool is_uniform_;
  bool is_joint_;
};

}  // namespace rarefy
