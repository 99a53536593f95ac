#include "deck/checked_formula.hpp"

#include <fmt/format.h>

#include <cmath>

namespace rarefy {

Checked::Checked(const Settings& settings, const Formulary& formulary, std::string key,
                 const std::string& text, Range range)
    : formula(formulary.compile(text)),
      key_(std::move(key)),
      place_(settings.message(key_, "")),
      axes_{settings.grid.dimensions},
      range_(range) {}

double Checked::operator()(const Vector3& position, double time) const {
  const double value = formula(position, time);
  const std::array allowed{true, value > 0, value >= 0, value >= 0 && value <= 1,
                           value >= 0 && value <= 2};
  if (std::isfinite(value) && allowed[static_cast<int>(range_)]) return value;
  constexpr std::array words{"finite", "finite and positive", "finite and not negative",
                             "from 0 to 1", "from 0 to 2"};
  refuse(position, time, value, fmt::format("it must be {}", words[static_cast<int>(range_)]));
}

void Checked::refuse(const Vector3& position, double time, double value, const std::string& mend,
                     const char* lead) const {
  const bool in_space = formula.uses('x') || formula.uses('y') || formula.uses('z');
  throw ImpossibleValue(
      place_, key_,
      fmt::format("{} {:.6g}{}{}; {}", lead, std::isnan(value) ? std::abs(value) : value,
                  in_space ? axes_.describe(position) : "",
                  formula.uses('t') ? fmt::format(" at t = {:.6g}", time) : "", mend));
}

std::array<Checked, 3> vector_of(const Settings& settings, const Formulary& formulary,
                                 const std::string& key, const std::vector<std::string>& texts) {
  const auto part = [&](int axis) {
    return Checked(settings, formulary, key, texts[axis], Checked::Range::any);
  };
  return {part(0), part(1), part(2)};
}

std::vector<Landmark> events_of(const Settings& settings, const Landmarks& landmarks) {
  if (settings.time.end <= 0) return {};
  const Vector3 at = settings.grid.position(settings.grid.size() / 2);
  return landmarks.along(Landmarks::time_axis, {at[0], at[1], at[2], 0}, settings.time.end, 4096);
}

}  // namespace rarefy
