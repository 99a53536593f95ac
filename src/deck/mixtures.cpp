#include "deck/mixtures.hpp"

#include <fmt/ranges.h>

#include "deck/pair_laws.hpp"
#include "deck/species.hpp"
#include "deck/text.hpp"
#include "deck/value_types.hpp"

namespace rarefy {
namespace {

using Kind = Value::Kind;

void erase_entry(Value& table, const std::string& name) {
  std::erase_if(table.items, [&](const Value& entry) { return entry.name == name; });
}

int latest_precedence(const Value& value) {
  int latest = value.precedence;
  for (const Value& item : value.items) latest = std::max(latest, latest_precedence(item));
  return latest;
}

class GasTable {
 public:
  GasTable(Value& gas, Settings& settings, Findings& findings)
      : gas_(gas), settings_(settings), findings_(findings) {}

  // Of gas.species and the tables, an override supersedes the file's.
  void choose_form() {
    const Value* species = gas_.find("species");
    const Value* const tables = gas_.find("component");
    if (species == nullptr) return;
    if (tables != nullptr) {
      const int lead = species->precedence - latest_precedence(*tables);
      if (lead <= 0) {
        refuse(*species, "gas.species",
               "[[gas.component]] is given too; give each of those its own species, and remove "
               "this key");
        return erase_entry(gas_, "species");
      }
      erase_entry(gas_, "component");
    }
    species = gas_.find("species");
    const int precedence = species->precedence;
    std::erase_if(gas_.items, [&](const Value& entry) {
      return entry.name == "pair" && latest_precedence(entry) < precedence;
    });
    Value list = *gas_.find("species");
    if (list.kind != Kind::list || list.items.empty()) return;
    for (Value& item : list.items) item.name = "species";
    if (list.items.size() == 1) {
      *gas_.find("species") = list.items[0];
      return;
    }
    for (Value& item : list.items)
      item = {Kind::table, "", item.line, precedence, 0, false, "", {item}};
    list.name = "component";
    *gas_.find("species") = list;
    std::erase_if(gas_.items, [&](const Value& entry) {
      return is_constant_of_species(entry.name) && entry.precedence < precedence;
    });
  }

  // Returns 0 if there are none, or if they are refused.
  std::size_t count_tables(const char* name, std::size_t least, std::size_t most) {
    Value* const list = gas_.find(name);
    if (list == nullptr) return 0;
    if (list->kind == Kind::table) {  // [gas.pair] for [[gas.pair]]
      list->items = {Value(*list)};
      list->kind = Kind::list;
    }
    const std::size_t count = list->items.size();
    if (list->kind == Kind::list && count >= least && count <= most) return count;
    const std::string key = fmt::format("gas.{}", name);
    refuse(*list, key,
           most == 0 ? "it has no meaning in one gas; remove it, or give a list in gas.species"
                     : fmt::format("give {} to {} of them{}", least, most,
                                   least > 1 ? "; one gas has its keys in [gas]" : ""));
    erase_entry(gas_, name);
    return 0;
  }

  void share_keys() {
    for (const char* const name : {"model", "eta", "omega", "alpha", "internal_degrees",
                                   "collision_number", "prandtl", "reference_temperature"}) {
      if (gas_.find(name) == nullptr) continue;
      const Value shared = *gas_.find(name);
      for (Value& table : gas_.find("component")->items) {
        if (table.kind != Kind::table) continue;
        if (const Value* const own = table.find(name);
            own != nullptr && own->precedence >= shared.precedence)
          continue;
        erase_entry(table, name);
        table.items.push_back(shared);
      }
      if (shared.name != "reference_temperature") erase_entry(gas_, name);
    }
    for (const char* const name : {"molecular_mass", "viscosity", "diameter", "conductivity"}) {
      if (const Value* const entry = gas_.find(name))
        refuse(*entry, fmt::format("gas.{}", name),
               "in a mixture each component has its own; give it in a [[gas.component]] table");
      erase_entry(gas_, name);
    }
  }

  void name_components() {
    for (Value& table : gas_.find("component")->items) {
      if (table.find("name") != nullptr || table.find("species") == nullptr) continue;
      Value name = *table.find("species");
      name.name = "name";
      name.kind = Kind::text;
      name.text = full_species_name(name.text);
      table.items.push_back(name);
    }
  }

 private:
  void refuse(const Value& value, const std::string& key, const std::string& text) {
    settings_.places[key] = settings_.place_of_line(value.line);
    findings_.add(key, text);
  }

  Value& gas_;
  Settings& settings_;
  Findings& findings_;
};

void check_components(const GasSettings& gas, Findings& findings) {
  for (int s = 0; s < gas.count(); ++s) {
    const SpeciesSettings& own = gas.components[s];
    if ((own.model == GasModel::none) == gas.collides())
      findings.add(
          gas.key(s, "model"),
          "all components collide, or none does; for free flight give gas.model = \"none\"");
    if (!own.name.empty() && component_named(gas, own.name) < s)
      findings.add(gas.key(s, "name"),
                   fmt::format("an earlier component is called \"{}\" too; list each once, or give "
                               "each a name in [[gas.component]]",
                               own.name));
  }
  if (gas.kernel == KernelKind::dense)
    findings.add("gas.kernel", "the dense kernel is for one gas; remove this key");
}

void check_pairs(const GasSettings& gas, Findings& findings) {
  std::vector<std::string> names;
  names.reserve(gas.components.size());
  for (const SpeciesSettings& component : gas.components) names.push_back(component.name);
  std::set<int> seen;
  for (std::size_t i = 0; i < gas.pairs.size(); ++i) {
    const std::vector<std::string>& between = gas.pairs[i].between;
    if (between.size() != 2) continue;
    const std::string key = fmt::format("gas.pair[{}].between", i);
    const int s = component_named(gas, between[0]);
    const int r = component_named(gas, between[1]);
    if (std::min(s, r) < 0) {
      findings.add(key, fmt::format("no component is called \"{}\"; give {}",
                                    between[s < 0 ? 0 : 1], types::list_choices(names)));
    } else if (s == r) {
      findings.add(
          key,
          "a component's collisions with itself are set by its own keys; name two different ones");
    } else if (!seen.insert(Mixture::index_of_pair(s, r)).second) {
      findings.add(key, "an earlier table is for the same two; remove one");
    }
  }
}

// Means of the two gases' own constants make a light one diffuse up to a quarter too slowly.
void warn_of_means(Settings& settings) {
  constexpr double light = 1e-26;  // kg
  const GasSettings& gas = settings.gas;
  std::vector<std::string> pairs;
  for (int r = 0; r < gas.count() && gas.is_si && gas.collides(); ++r) {
    for (int s = 0; s < r; ++s) {
      const auto [least, most] =
          std::minmax(gas.components[s].molecular_mass, gas.components[r].molecular_mass);
      if (least < light && most > 1.5 * least && has_mean_diameter(gas, s, r))
        pairs.push_back(gas.components[s].name + " with " + gas.components[r].name);
    }
  }
  if (pairs.empty()) return;
  settings.warn(settings.message(
      "gas.pair", fmt::format("no fit is known for {}, so means of their own constants are used. "
                              "For a light gas, diffusion may then be up to a quarter too slow. "
                              "Give a [[gas.pair]] table with its diameter",
                              fmt::join(pairs, ", or for "))));
}

void require_fractions(const Settings& settings, Findings& findings) {
  for (std::size_t i = 0; i < settings.surfaces.size(); ++i) {
    const SurfaceSettings& surface = settings.surfaces[i];
    const bool is_held = surface.kind == SurfaceKind::pressure && !surface.amount.pressure.empty();
    if (surface.gives_amount() && surface.fractions.empty() && !is_held &&
        surface.amount.text() != "0")
      findings.add(settings.surface_key(i, "fractions"),
                   fmt::format("this key is required in a mixture; give a list of {} mole "
                               "fractions, one for each component",
                               settings.gas.count()));
  }
}

}  // namespace

void expand_mixture(Value& document, Settings& settings, Findings& findings) {
  Value* const gas = document.find("gas");
  if (gas == nullptr || gas->kind != Kind::table) return;
  GasTable table(*gas, settings, findings);
  table.choose_form();
  const std::size_t count = table.count_tables("component", 2, Composition::most);
  settings.gas.pairs.resize(
      table.count_tables("pair", 0, count == 0 ? 0 : Composition::most * Composition::most));
  if (count == 0) return;
  settings.gas.components.resize(count);
  table.share_keys();
  table.name_components();
}

void reconcile_mixture(Settings& settings, Findings& findings) {
  if (!settings.gas.is_mixture()) return;
  check_components(settings.gas, findings);
  if (findings.sound("gas.component")) check_pairs(settings.gas, findings);
  if (findings.sound("gas")) warn_of_means(settings);
  require_fractions(settings, findings);
}

}  // namespace rarefy
