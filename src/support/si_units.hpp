#pragma once

#include <map>
#include <string>

namespace rarefy {

constexpr double standard_temperature = 273.15;
constexpr double throughput_of_sccm = 101325 * 1e-6 / 60;  ///< in Pa m^3/s at that temperature

/// The unit of each name in the output of an SI run. Loads and integrals are for 1 m of each absent
/// axis.
inline const std::map<std::string, std::string>& si_units() {
  static const std::map<std::string, std::string> units{{"time", "s"},
                                                        {"dt", "s"},
                                                        {"length", "m"},
                                                        {"x", "m"},
                                                        {"y", "m"},
                                                        {"z", "m"},
                                                        {"scale", "s/m"},
                                                        {"center", "m/s"},
                                                        {"density", "kg/m^3"},
                                                        {"coefficients", "kg/m^3"},
                                                        {"velocity", "m/s"},
                                                        {"temperature", "K"},
                                                        {"translational_temperature", "K"},
                                                        {"internal_temperature", "K"},
                                                        {"internal_coefficients", "kg/m^3"},
                                                        {"component_velocity", "m/s"},
                                                        {"component_temperature", "K"},
                                                        {"component_mass", "kg/s"},
                                                        {"stress", "Pa"},
                                                        {"heat_flux", "W/m^2"},
                                                        {"pressure", "Pa"},
                                                        {"shear", "Pa"},
                                                        {"mass_flux", "kg/(m^2 s)"},
                                                        {"area", "m^2"},
                                                        {"mass", "kg"},
                                                        {"momentum", "kg m/s"},
                                                        {"energy", "J"},
                                                        {"surface_mass", "kg/s"},
                                                        {"surface_force", "N"},
                                                        {"surface_energy", "W"},
                                                        {"torque", "N m"},
                                                        {"throughput", "Pa m^3/s"},
                                                        {"mbar_l_per_s", "mbar L/s"},
                                                        {"sccm", "sccm"},
                                                        {"upstream_pressure", "Pa"},
                                                        {"downstream_pressure", "Pa"},
                                                        {"mass_flow", "kg/s"},
                                                        {"conductance", "m^3/s"},
                                                        {"reference_area", "m^2"},
                                                        {"thrust", "N"},
                                                        {"specific_impulse", "s"},
                                                        {"drag", "N"},
                                                        {"lift", "N"},
                                                        {"side_force", "N"},
                                                        {"viscosity", "Pa s"},
                                                        {"heat_conductivity", "W/(m K)"},
                                                        {"mean_free_path", "m"}};
  return units;
}

}  // namespace rarefy
