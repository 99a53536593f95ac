#pragma once

#include "surfaces/wall_law.hpp"

namespace rarefy {

/// Holds the pressure just inside. It emits the Maxwellian of that pressure which drifts along the
/// normal so that its other half carries the normal momentum that arrives; the normal stress is
/// then p + rho u^2. Gas enters no faster than sound, and a supersonic outflow gets almost nothing
/// back. Where gas leaves, the Maxwellian takes its temperature and its velocity along the face.
class PressureFace final : public WallLaw {
 public:
  /// With a given flow, it finds the one pressure at which its whole `inflow` enters. Heat that
  /// flows out looks like a slight outflow of gas, so a face that is known to be an inlet needs a
  /// clearer one.
  explicit PressureFace(bool has_given_flow, bool is_inlet = false)
      : has_given_flow_(has_given_flow), is_inlet_(is_inlet) {}

  /// The range of the drift, in thermal speeds into the gas.
  static constexpr double fastest_outflow = -7;
  static double sonic_drift(const Conditions& face) {
    return std::sqrt((5 + face.internal_degrees) / (3 + face.internal_degrees));
  }
  /// Of a unit Maxwellian at unit temperature, against its drift.
  static double opposing_momentum(double drift);

  [[nodiscard]] Reads reads() const override { return Reads::moments; }
  [[nodiscard]] Emission emit(const Conditions& face, const HalfMoments& arriving) const override;

  [[nodiscard]] double Conditions::*shared_unknown() const override {
    return has_given_flow_ ? &Conditions::pressure : nullptr;
  }
  [[nodiscard]] double imbalance(const Conditions& face,
                                 const HalfMoments& arriving) const override {
    return face.inflow + arriving.mass() - emit(face, arriving).entering(arriving).mass();
  }

 private:
  bool has_given_flow_;
  bool is_inlet_;
};

}  // namespace rarefy
