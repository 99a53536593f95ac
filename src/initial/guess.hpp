#pragma once

#include "deck/settings.hpp"
#include "io/checkpoint.hpp"

namespace rarefy {

/// The run that steady.guess names. It may be of other conditions, and of a like shape.
class GuessedRun {
 public:
  /// Throws an InputError if it cannot serve. Both must outlive it. Collective, as is the last.
  GuessedRun(const Settings& settings, const Domain& domain);

  /// The rung at which a climb may begin, if the first is `lowest`.
  [[nodiscard]] int first_order(int lowest) const;

  /// In the frame of the deck's own start, and with each species scaled as its unit is. Where it
  /// has no sound gas, that start stands in.
  [[nodiscard]] Field field(const Solution& own) const;

 private:
  template <class Work>
  void explaining(const Work& work) const;

  const Settings& settings_;
  const Domain& domain_;
  Path file_;
  State state_;
  Composition composition_;
  double gas_constant_ = 1;
  Grid grid_;
};

}  // namespace rarefy
