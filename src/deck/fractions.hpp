#pragma once

#include "deck/checked_formula.hpp"

namespace rarefy {

/// The mole fractions of one table of the deck. Without any they are equal.
class Fractions {
 public:
  Fractions(const Settings& settings, const Formulary& formulary, const std::string& key,
            const std::vector<std::string>& texts);

  /// They add up to 1. Throws an ImpossibleValue.
  [[nodiscard]] EachSpecies<double> operator()(const Vector3& position, double time = 0) const;
  /// For a guess: equal where they are impossible.
  [[nodiscard]] EachSpecies<double> rough(const Vector3& position) const;

  /// How far their sum may be from 1.
  static constexpr double tolerance = 1e-5;

 private:
  [[nodiscard]] EachSpecies<double> equal() const;

  int count_;
  std::vector<Checked> shares_;
};

}  // namespace rarefy
