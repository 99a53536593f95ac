#pragma once

#include "deck/keys.hpp"
#include "deck/value_types.hpp"

namespace rarefy {

/// Declares keys, each bound to its place in a Settings.
class KeyList {
 public:
  template <class Target, class Type>
  KeyList& add(std::string name, Target& target, Type type, std::string help) {
    Key& key = keys_.emplace_back();
    key.name = std::move(name);
    key.help = std::move(help);
    key.allowed = type.allowed();
    key.read = [&target, type](const Value& value, const Formulary& formulary) {
      target = type.read(value, formulary);
    };
    key.write = [&target, type] { return type.write(target); };
    if constexpr (std::is_same_v<Type, types::Expression>) {
      key.formulas = [&target] { return std::vector(target.empty() ? 0 : 1, target); };
    } else if constexpr (std::is_same_v<Type, types::List<types::Expression>>) {
      key.formulas = [&target] { return target; };
    } else if constexpr (requires { type.formulas(target); }) {
      key.formulas = [&target, type] { return type.formulas(target); };
    }
    key.conditions = shared_;
    return *this;
  }

  // These qualify the key added last.
  KeyList& required(bool is_so = true) {
    keys_.back().required = is_so;
    return *this;
  }
  KeyList& in(std::string unit) {
    keys_.back().unit = std::move(unit);
    return *this;
  }
  KeyList& fixed() {
    keys_.back().fixed = true;
    return *this;
  }
  KeyList& only_if(std::string owner, std::function<bool()> holds) {
    return only({std::move(owner), "", std::move(holds)});
  }
  KeyList& only(Key::Condition condition) {
    keys_.back().conditions.push_back(std::move(condition));
    return *this;
  }
  KeyList& instead_of(std::string rival) {
    keys_.back().rival = std::move(rival);
    return *this;
  }

  KeyList& excludes(std::vector<std::string> others) {
    keys_.back().excluded = std::move(others);
    return *this;
  }

  /// Gives a condition to every key that `declare` adds.
  template <class Declare>
  void all_only(Key::Condition condition, const Declare& declare) {
    shared_.push_back(std::move(condition));
    declare();
    shared_.pop_back();
  }

  std::vector<Key> take() { return std::move(keys_); }

 private:
  std::vector<Key> keys_;
  std::vector<Key::Condition> shared_;
};

inline Key::Condition in_si(const Settings& settings) {
  return {"gas", "without SI units, which gas.species or gas.molecular_mass turn on",
          [&settings] { return settings.gas.is_si; }};
}

inline Key::Condition counts_molecules(const Settings& settings) {
  return {"gas", in_si(settings).otherwise,
          [&settings] { return settings.gas.is_si || settings.gas.is_mixture(); }};
}

/// The density of a table, and the keys that may stand instead.
void add_amount(KeyList& keys, const Settings& settings, const std::string& table, Amount& amount,
                const types::Expression& type, const char* help);

/// The mole fractions of a table.
KeyList& add_fractions(KeyList& keys, const Settings& settings, const std::string& table,
                       std::vector<std::string>& fractions, const types::Expression& type,
                       const char* help);

/// The keys of [gas], and of its components and pairs.
void add_gas(KeyList& keys, Settings& settings);

/// Those of one face or solid.
void add_surface(KeyList& keys, Settings& settings, std::size_t index);

/// The keys of [space], [boundary] and [[solid]].
void add_geometry(KeyList& keys, Settings& settings);

/// Those of [results] and [[probe]].
void add_results(KeyList& keys, Settings& settings);

inline Key::Condition on_elements(const Settings& settings) {
  return {"space.points",
          "without space.elements or space.mesh, which walls, solids and steady flows need",
          [&settings] { return settings.has_elements(); }};
}

}  // namespace rarefy
