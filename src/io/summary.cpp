#include "io/summary.hpp"

#include <nlohmann/json.hpp>

#include "simd/instruction_set.hpp"
#include "support/si_units.hpp"
#include "support/version.hpp"

namespace rarefy {

namespace {

using Json = nlohmann::ordered_json;
constexpr double unknown = std::numeric_limits<double>::quiet_NaN();  // to an earlier release

Json parts_of(const SurfaceReport& surface) {
  return {{"mass", surface.mass},
          {"force", surface.force},
          {"energy", surface.energy},
          {"pressure", surface.pressure},
          {"temperature", surface.temperature},
          {"torque", surface.torque}};
}

Json surface_entry(const Summary& summary, const std::vector<SurfaceReport>& loads, std::size_t i) {
  const Composition& composition = summary.composition;
  const auto entry_of = [&](const SurfaceReport& load, double temperature) {
    Json entry = parts_of(load);
    if (composition.is_mixture()) entry["component_mass"] = load.component_mass;
    if (!summary.gas_constant) return entry;
    SurfaceReport warm = load;
    warm.temperature = temperature;
    const Throughput flow(warm, composition, *summary.gas_constant);
    entry.update(
        {{"throughput", flow.si}, {"mbar_l_per_s", flow.mbar_litres()}, {"sccm", flow.sccm}});
    return entry;
  };
  Json entry = {{"area", loads[i].area}};
  entry.update(entry_of(loads[i], loads[i].temperature));
  if (composition.is_molecular()) entry["internal_energy"] = loads[i].internal_energy;
  const auto& errors = summary.state.bounded.order_error.loads;
  if (i >= errors.size()) return entry;
  SurfaceReport error = SurfaceParts::report("", 0, errors[i]);
  for (std::size_t row = i + loads.size(); row < errors.size(); row += loads.size())
    error.component_mass.push_back(errors[row][0]);
  entry["error"] = entry_of(error, loads[i].temperature);
  return entry;
}

void add_results(const Summary& summary, Json& json) {
  for (const Result& result : summary.results) json["results"][result.name] = result.value;
  for (const Result& result : summary.results) {
    if (result.error) json["results"]["error"][result.name] = *result.error;
  }
  for (const ProbeReading& probe : summary.probes) {
    for (const auto& [name, value] : probe.values) json["probes"][probe.name][name] = value;
  }
}

void read_results(const Json& json, Summary& summary) {
  const auto number = [](const Json& value) {
    return value.is_number() ? value.get<double>() : unknown;
  };
  const Json results = json.value("results", Json::object());
  for (const auto& entry : results.items()) {
    if (entry.key() != "error") summary.results.push_back({entry.key(), number(entry.value())});
  }
  const Json probes = json.value("probes", Json::object());
  for (const auto& probe : probes.items()) {
    summary.probes.push_back({probe.key(), {}});
    for (const auto& entry : probe.value().items())
      summary.probes.back().values.emplace_back(entry.key(), number(entry.value()));
  }
}

}  // namespace

Throughput::Throughput(const SurfaceReport& load, const Composition& composition,
                       double gas_constant) {
  double number = load.component_mass.empty() ? load.mass : 0;
  for (int s = 0; s < std::ssize(load.component_mass); ++s)
    number += load.component_mass[s] / composition.mass(s);
  si = number * gas_constant * load.temperature;
  sccm = number * gas_constant * standard_temperature / throughput_of_sccm;
}

void write_summary(const Path& path, const Summary& summary) {
  const Composition& composition = summary.composition;
  Json json;
  json["status"] = summary.status;
  if (!summary.reason.empty()) json["reason"] = summary.reason;
  json["version"] = version;
  json["steps"] = summary.state.step;
  json["implicit_steps"] = summary.state.implicit_steps;
  json["exponential_steps"] = summary.state.periodic.exponential_steps;
  json["scheme"] = summary.scheme;
  json["time"] = summary.state.time;
  json["order"] = summary.state.order.order;
  json["scale"] = summary.state.frame.scale;
  json["indicator"] = summary.indicator;
  json["worst_indicator"] = summary.record.worst_indicator;
  json["worst_spatial_tail"] = summary.record.worst_spatial_tail;
  json["worst_order_error"] = summary.record.worst_order_error;
  if (summary.tolerance) {
    json["tolerance"] = *summary.tolerance;
    json["tolerance_met"] = summary.record.worst_indicator <= *summary.tolerance;
  }
  if (summary.exact_error) json["exact_error"] = *summary.exact_error;
  if (summary.surfaces) {
    json["iterations"] = summary.state.bounded.iterations;
    json["residual"] = summary.state.bounded.residual;
    json["surfaces"] = Json::object();
    for (std::size_t i = 0; i < summary.surfaces->size(); ++i)
      json["surfaces"][(*summary.surfaces)[i].name] = surface_entry(summary, *summary.surfaces, i);
    json["collision_order"] = summary.collision_order;
    if (summary.directions > 0) json["directions"] = summary.directions;
    if (summary.elements > 0) json["elements"] = summary.elements;
  }
  add_results(summary, json);
  json["symmetries"] = summary.state.symmetry.names();
  if (summary.gas) {
    json["gas"]["viscosity"] = summary.gas->viscosity;
    json["gas"]["heat_conductivity"] = summary.gas->heat_conductivity;
    json["gas"]["prandtl"] = summary.gas->prandtl;
    json["gas"]["mean_free_path"] = summary.gas->mean_free_path;
  }
  if (summary.gas && composition.is_molecular()) {
    const double degrees = summary.gas->internal_degrees;
    json["gas"].update(
        {{"internal_degrees", degrees}, {"heat_ratio", Molecule{degrees}.heat_ratio()}});
    if (!composition.is_mixture())
      json["gas"].update(
          {{"bulk_viscosity", summary.gas->bulk_viscosity}, {"schmidt", summary.gas->schmidt}});
  }
  for (int s = 0; s < std::ssize(summary.amounts); ++s) {
    json["components"].push_back(composition.species[s].name);
    json["component_density"].push_back(summary.amounts[s]);
  }
  if (const auto& flow = summary.flow) {
    if (summary.gas) json["gas"]["mean_free_path"] = flow->mean_free_path;
    if (summary.gas && flow->length > 0)
      json["knudsen_number"] = flow->mean_free_path / flow->length;
    json["mach_number"] = flow->mach;
    json["units"] = si_units();
  }
  json["has_checkpoint"] = summary.has_checkpoint;
  if (summary.transfer) json["file_transfer"] = name_of(*summary.transfer);
  json["ranks"] = summary.ranks;
  json["bytes_sent"] = summary.record.bytes_sent;
  json["threads"] = summary.threads;
  json["instruction_set"] = instruction_set();
  Timings::for_each(summary.record.seconds, [&](const char* phase, double seconds, int /*since*/) {
    json["seconds"][phase] = seconds;
  });
  json["warnings"] = summary.warnings;
  replace_file(path, json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

std::optional<Summary> read_summary(const Path& path) {
  try {
    const Json json = Json::parse(read_text(path));
    Summary summary;
    summary.status = json.at("status");
    summary.state.step = json.at("steps");
    summary.has_checkpoint = json.at("has_checkpoint");
    summary.state.order.order = json.at("order");
    summary.state.periodic.exponential_steps = json.value("exponential_steps", std::int64_t{0});
    read_results(json, summary);
    if (!json.contains("surfaces")) return summary;
    summary.collision_order = json.value("collision_order", 0);
    summary.directions = json.value("directions", 0);
    std::vector<SurfaceReport>& loads = summary.surfaces.emplace();
    for (const auto& entry : json.at("surfaces").items()) {
      const Json& load = entry.value();
      loads.push_back(
          {{entry.key(), load.at("area"), load.at("mass"), load.at("force"), load.at("energy")},
           load.value("pressure", unknown),
           load.value("temperature", unknown),
           load.value("torque", Vector3{unknown, unknown, unknown}),
           0,
           load.value("component_mass", std::vector<double>())});
    }
    return summary;
  } catch (const Json::exception&) {
    return std::nullopt;
  }
}

}  // namespace rarefy
