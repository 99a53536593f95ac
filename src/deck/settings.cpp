#include "deck/settings.hpp"

#include <fmt/format.h>

#include "deck/text.hpp"

namespace rarefy {
std::optional<Gas> SpeciesSettings::scattering() const {
  switch (model) {
    case GasModel::ipl: return Gas::inverse_power_law(eta);
    case GasModel::maxwell: return Gas::maxwell();
    case GasModel::hard_sphere: return Gas::hard_sphere();
    case GasModel::vhs: return Gas::soft_sphere(omega);
    case GasModel::vss: return Gas::soft_sphere(omega, alpha);
    case GasModel::none: break;
  }
  return std::nullopt;
}

double GasSettings::mass(int s) const {
  if (s == 0) return 1;
  const auto member = is_si ? &SpeciesSettings::molecular_mass : &SpeciesSettings::relative_mass;
  return components[s].*member / first().*member;
}

Composition GasSettings::composition() const {
  Composition all{std::vector<Composition::Species>(components.size())};
  for (int s = 0; s < count(); ++s)
    all.species[s] = {mass(s), components[s].internal_degrees, components[s].name};
  return all;
}

std::string GasSettings::key(int s, const std::string& leaf) const {
  return is_mixture() ? fmt::format("gas.component[{}].{}", s, leaf) : "gas." + leaf;
}

double GasSettings::mean_mass(const EachSpecies<double>& fractions) const {
  double mean = 0;
  for (int s = 0; s < count(); ++s) mean += fractions[s] * mass(s);
  return mean;
}

double Amount::density_of(double value, double theta, const GasSettings& gas,
                          const EachSpecies<double>& fractions) const {
  if (!pressure.empty()) return gas.mean_mass(fractions) * value / theta;
  if (number_density.empty()) return value;
  return gas.mean_mass(fractions) * value * (gas.is_si ? gas.first().molecular_mass : 1);
}

SurfaceSettings SurfaceSettings::of_component(int s) const {
  SurfaceSettings own = *this;
  const auto pick = [&](const char* key, std::string& text) {
    if (const auto list = lists.find(key); list != lists.end() && !text.empty())
      text = list->second[s];
  };
  pick("accommodation", own.accommodation);
  pick("mass_flux", own.mass_flux);
  for_each_optional(own, pick);
  return own;
}

bool SurfaceSettings::gives_amount() const {
  return !amount.text().empty() || total_flow().first != nullptr ||
         (mass_flux != "0" && !lists.contains("mass_flux")) ||
         (!vapour_pressure.empty() && !lists.contains("vapour_pressure"));
}

std::string Settings::place_of_line(int line) const {
  return line > 0 ? fmt::format("{}:{}", source, line) : source + " (--set)";
}

// A key that was left out is placed at its table.
std::string Settings::message(const std::string& key, const std::string& text) const {
  auto place = places.find(key);
  if (place == places.end()) place = places.find(key.substr(0, key.rfind('.')));
  return fmt::format("{}: {}: {}", place == places.end() ? source : place->second, key, text);
}

std::vector<std::string> SurfaceSettings::formulas() const {
  if (kind == SurfaceKind::symmetry) return {};
  std::vector<std::string> texts = velocity;
  texts.push_back(temperature);
  texts.insert(texts.end(), {amount.text(), accommodation, mass_flux});
  for_each_optional(*this,
                    [&](const char* /*key*/, const std::string& text) { texts.push_back(text); });
  texts.insert(texts.end(), fractions.begin(), fractions.end());
  for (const auto& [key, list] : lists) texts.insert(texts.end(), list.begin(), list.end());
  std::erase(texts, "");
  return texts;
}

std::pair<const char*, std::string> SurfaceSettings::total_flow() const {
  if (!mass_flow.empty()) return {"mass_flow", mass_flow};
  if (!throughput.empty()) return {"throughput", throughput};
  if (!sccm.empty()) return {"sccm", sccm};
  return {};
}

std::vector<Vector3> ProbeSettings::positions() const {
  std::vector<Vector3> list(is_line() ? points : 1);
  for (std::size_t i = 0; i < list.size(); ++i) {
    std::ranges::copy(at, list[i].begin());
    for (std::size_t axis = 0; axis < from.size(); ++axis)
      list[i][axis] = std::lerp(from[axis], to[axis], static_cast<double>(i) / (points - 1));
  }
  return list;
}

std::string face_name(int face) {
  return fmt::format("{}_{}", "xyz"[face / 2], face % 2 == 0 ? "min" : "max");
}

std::string key_part(const std::string& name) {
  const bool is_bare = std::ranges::all_of(name, [](unsigned char c) {
    return c < 128 && (std::isalnum(c) != 0 || c == '_' || c == '-');
  });
  return is_bare && !name.empty() ? name : toml_string(name);
}

std::string Settings::surface_name(std::size_t surface) const {
  return surface < boundaries && grid_kind != GridKind::mesh ? face_name(static_cast<int>(surface))
                                                             : surfaces[surface].name;
}

std::string Settings::surface_key(std::size_t surface, const std::string& leaf) const {
  const std::string table = surface < boundaries ? "boundary." + key_part(surface_name(surface))
                                                 : fmt::format("solid[{}]", surface - boundaries);
  return leaf.empty() ? table : table + '.' + leaf;
}

std::string component_key(std::size_t index, const std::string& name) {
  return fmt::format("initial[{}].{}", index, name);
}

}  // namespace rarefy
