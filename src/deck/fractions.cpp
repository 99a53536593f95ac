#include "deck/fractions.hpp"

namespace rarefy {

Fractions::Fractions(const Settings& settings, const Formulary& formulary, const std::string& key,
                     const std::vector<std::string>& texts)
    : count_(settings.gas.count()) {
  for (const std::string& text : texts)
    shares_.emplace_back(settings, formulary, key, text, Checked::Range::any);
}

EachSpecies<double> Fractions::equal() const {
  EachSpecies<double> fractions{};
  std::fill_n(fractions.begin(), count_, 1.0 / count_);
  return fractions;
}

// One minus the others may fall below zero by round-off.
EachSpecies<double> Fractions::operator()(const Vector3& position, double time) const {
  if (shares_.empty()) return equal();
  EachSpecies<double> fractions{};
  double sum = 0;
  for (int s = 0; s < count_; ++s) {
    const double value = shares_[s](position, time);
    if (value < -1e-14 || value > 1 + tolerance)
      shares_[s].refuse(position, time, value, "each is a mole fraction, from 0 to 1");
    sum += fractions[s] = std::max(0.0, value);
  }
  if (std::abs(sum - 1) > tolerance) {
    const Checked& telling = *std::ranges::max_element(
        shares_, {}, [](const Checked& one) { return one.formula.variables().size(); });
    telling.refuse(position, time, sum, "they must add up to 1, as mole fractions do",
                   "they add up to");
  }
  for (double& fraction : fractions) fraction /= sum;
  return fractions;
}

EachSpecies<double> Fractions::rough(const Vector3& position) const {
  try {
    return (*this)(position);
  } catch (const ImpossibleValue&) {
    return equal();
  }
}

}  // namespace rarefy
