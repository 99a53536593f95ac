#pragma once

#include "deck/checks.hpp"
#include "deck/formula.hpp"

namespace rarefy {

/// The type of gas.species: a gas, by name or formula.
struct SpeciesName {
  static std::string read(const Value& value, const Formulary& formulary);
  static std::string write(const std::string& name) { return '"' + name + '"'; }
  static std::string allowed();
};

/// Of a species in any spelling; any other text stays as it is.
std::string full_species_name(const std::string& text);

/// Whether a species gives the key of this name.
bool is_constant_of_species(const std::string& leaf);

/// Whether the document is an SI deck. Its species' constants are added where it lacks them, with a
/// precedence below the file's; a species from an override replaces the file's constants.
bool complete_si_gas(Value& document);

/// Warns of a plain deck whose numbers look like kelvin and metres.
void hint_at_si(Settings& settings, const Findings& findings);

/// Warns of a temperature at which the deck's gas would freeze.
void hint_at_celsius(Settings& settings, const Findings& findings);

/// Settles and checks what is particular to an SI deck, or to a gas with internal energy.
void reconcile_units(const GivenKeys& given, Settings& settings, Findings& findings);

}  // namespace rarefy
