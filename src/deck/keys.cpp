#include "deck/keys.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "deck/key_list.hpp"
#include "deck/limits.hpp"
#include "deck/species.hpp"

namespace rarefy {
namespace {

using namespace types;

Key::Condition in_time(const Settings& settings) {
  return {"steady", "in a steady deck", [&settings] { return !settings.is_steady; }};
}

Key::Condition on_points(const Settings& settings) {
  return {settings.has_elements() ? settings.grid_key() : "space.elements", "on a grid of elements",
          [&settings] { return !settings.has_elements(); }};
}

Key::Condition is_molecular(const Settings& settings) {
  return {"gas.internal_degrees", "in a monatomic gas, without gas.internal_degrees",
          [&settings] { return settings.gas.is_molecular(); }};
}

constexpr Whole any_order{2, max_order};
constexpr Real any_scale{1e-30, 1e30};

// An order, or "auto", which keeps the usual one and sets a flag.
struct OrderOrAuto : OrWord<Whole> {
  int usual;
  bool& is_auto;

  [[nodiscard]] int read(const Value& value, const Formulary& formulary) const {
    const std::optional<int> order = OrWord::read(value, formulary);
    is_auto = !order;
    return order.value_or(usual);
  }
  [[nodiscard]] std::string write(int order) const {
    return OrWord::write(is_auto ? std::nullopt : std::optional(order));
  }
};

void add_velocity(KeyList& keys, Settings& settings) {
  VelocitySettings& velocity = settings.velocity;
  const VelocitySettings usual;
  keys.add("velocity.order", velocity.order,
           OrderOrAuto{{any_order, "auto"}, usual.order, velocity.order_is_auto},
           "N, the Hermite order at the start. `auto` is 8, but in a steady deck climbs until "
           "`steady.accuracy` is met")
      .fixed();
  keys.add("velocity.collision_order", velocity.collision_order,
           OrderOrAuto{{{2, max_collision_order}, "auto"},
                       usual.collision_order,
                       velocity.collision_order_is_auto},
           "N0: degrees above it relax instead of colliding. `auto` is 15, and in a climb at most "
           "4 + N/2")
      .fixed();
  keys.add("velocity.scale", velocity.scale, OrWord<Real>{any_scale, "auto"},
           "beta at the start; `auto` minimises the indicator, or on elements suits the faces")
      .in("s/m")
      .fixed();
  keys.add("velocity.center", velocity.center, OrWord<Triple>{{}, "auto"},
           "zeta; `auto` is the mass-averaged velocity, or on elements suits the faces")
      .in("m/s")
      .fixed();
  keys.add("velocity.symmetries", velocity.symmetries, Switch{},
           "Find and use symmetries in velocity")
      .fixed();
  keys.add("velocity.directions", velocity.directions,
           OrWord<Whole>{{8, limits::directions}, "auto"},
           "On a mesh or with axisymmetry, the angles in a full turn: a multiple of 4. `auto` is 4 "
           "(N + 2), or half that in 3D, and more for a fast stream")
      .only({"space.axisymmetric", "without space.mesh or space.axisymmetric",
             [&settings] { return settings.has_simplices(); }})
      .fixed();
}

void add_adaptation(KeyList& keys, Settings& settings) {
  ScaleOptions& scale = settings.scale;
  OrderOptions& order = settings.order;
  constexpr Real low{0, 1, true};
  constexpr Real high{1};
  constexpr Real share{0, 1};
  const Key::Condition adapts{
      on_points(settings).owner,
      "in time on a grid of elements, where the order and scale are fixed",
      [&settings] { return !settings.has_elements() || settings.is_steady; }};
  keys.add("adapt.scale.enabled", scale.enabled, Switch{},
           "Adapt the scale after each step, or between steady solves")
      .only(adapts);
  keys.all_only(on_points(settings), [&] {
    keys.add("adapt.scale.min", scale.min, OrWord<Real>{any_scale, "auto"},
             "Smallest scale; `auto` is about 0.15 over the initial thermal speed")
        .in("s/m");
    keys.add("adapt.scale.max", scale.max, OrWord<Real>{any_scale, "auto"},
             "Largest scale; `auto` is about 2 over that speed")
        .in("s/m");
    keys.add("adapt.scale.ratio", scale.ratio, Real{0.5, 0.999999},
             "q, between neighbouring scales");
    keys.add("adapt.scale.low", scale.low, low, "Search if the indicator falls by this factor");
    keys.add("adapt.scale.high", scale.high, high, "Search if the indicator grows by this factor");
  });

  keys.add("adapt.order.enabled", order.enabled, Switch{}, "Adapt the order after each step")
      .only(adapts);
  keys.add("adapt.order.min", order.min, any_order, "Lowest order").only(on_points(settings));
  keys.add("adapt.order.max", order.max, any_order,
           "Highest order; in a climb, by default the limit on elements")
      .only(adapts);
  keys.add("adapt.order.step", order.step, Whole{1, max_order},
           "Orders in one change; 2 by default between steady solves")
      .only(adapts);
  keys.all_only(on_points(settings), [&] {
    keys.add("adapt.order.low", order.low, low,
             "Lower the order if the indicator is under this times its reference or tolerance");
    keys.add("adapt.order.high", order.high, high,
             "Raise the order if the indicator is over this times its reference");
    keys.add("adapt.order.floor_low", order.floor_low, share, "Floor of the lowering threshold");
    keys.add("adapt.order.floor_high", order.floor_high, share, "Floor of the raising threshold");
    keys.add("adapt.order.reset", order.reset, share,
             "After lowering, keep the reference if the indicator is under this times it");
  });
  keys.add("adapt.order.tolerance", order.tolerance, OrWord<Real>{{0, 1, true, true}, "none"},
           "Hold the indicator under this; turns order adaptation on and picks the first order. In "
           "a steady run, raise the order until the fields change by less")
      .only(adapts);
}

void add_time(KeyList& keys, Settings& settings) {
  TimeOptions& time = settings.time;
  const OrWord<Real> accuracy{{1e-6, 1}, "none"};
  keys.all_only(in_time(settings), [&] {
    keys.add("time.end", time.end, Real{0}, "End time; 0 writes the initial state only")
        .in("s")
        .required();
    keys.add("time.cfl", time.cfl, OrWord<Real>{{0, 100, true}, "auto"},
             "CFL number, 0.5 by default; without a grid, the step times the fastest collision "
             "rate. Giving it rules out `exponential`")
        .only(on_points(settings));
    keys.add("time.step", time.step, OrWord<Real>{Real::above(0), "auto"},
             "A fixed step instead of the stability limits")
        .in("s");
    keys.add("time.tolerance", time.tolerance, OrWord<Real>{{1e-12, 0.1}, "auto"},
             "On the error of a step, as a share of the flow's disturbance; 1e-5 by default. With "
             "`points`, giving it implies `exponential`");
    keys.add("time.scheme", time.scheme,
             OrWord<Choice<Scheme>>{{{"rk3", "rk4", "imex", "exponential"}}, "auto"},
             "`auto` is `exponential` or `imex` where that is cheaper, else `rk4` if homogeneous, "
             "else `rk3`");
    keys.add("time.accuracy", settings.time_accuracy, accuracy,
             "On elements, warn if the order's measured error is above this; `none` saves the "
             "measuring")
        .only(on_elements(settings));
  });
  keys.all_only({"time", "beside [time]", [&settings] { return settings.is_steady; }}, [&] {
    keys.add("steady.tolerance", settings.steady.tolerance, Real{1e-13, 0.1},
             "On the error left by the iteration, as a share of the flow's disturbance");
    keys.add(
        "steady.accuracy", settings.steady_accuracy, accuracy,
        "The relative error of the order: a climb aims for it, and a run that misses it warns. "
        "`none` neither climbs nor measures");
    keys.add("steady.max_iterations", settings.steady.max_iterations, Whole{1, 1000000000},
             "Sweeps in all, or at each order of a climb. Past it the exit code is 1, and the last "
             "iterate is stored");
    keys.add("steady.guess", settings.guess, OrWord<Path>{{}, "none"},
             "The folder of a run at other conditions or of a like shape, to start from. It saves "
             "sweeps, and does not change the problem");
  });
}

void add_component(KeyList& keys, Settings& settings, std::size_t index) {
  Component& component = settings.initial[index];
  const auto name = [index](const char* leaf) { return component_key(index, leaf); };
  const auto kind_is = [&component](ComponentKind kind) {
    return [&component, kind] { return component.kind == kind; };
  };
  const Expression in_space{"xyz"};
  keys.add(name("kind"), component.kind, Choice<ComponentKind>{{"maxwellian", "bkw", "file"}},
           "`bkw` takes no other key; giving `file` implies the kind `file`")
      .fixed();
  keys.all_only({name("kind"), "", kind_is(ComponentKind::maxwellian)}, [&] {
    add_amount(keys, settings, fmt::format("initial[{}]", index), component.amount, in_space,
               "For `maxwellian`");
  });
  add_fractions(keys, settings, fmt::format("initial[{}]", index), component.fractions, in_space,
                "Mole fractions, in the order of the components. For `file`, they replace its own")
      .required(settings.gas.is_mixture() && !settings.places.contains(name("file")))
      .only({"", "beside distribution = true", [&component] { return !component.distribution; }});
  keys.add(name("velocity"), component.velocity,
           List<Expression>{in_space, [](std::size_t n) { return n == 3; }, "3"},
           "For `maxwellian`")
      .in("m/s")
      .only_if(name("kind"), kind_is(ComponentKind::maxwellian))
      .fixed();
  keys.add(name("temperature"), component.temperature,
           List<Expression>{in_space, [](std::size_t n) { return n == 1 || n == 3; }, "1 or 3"},
           "For `maxwellian`: one, or one for each velocity axis. In SI it is required")
      .in("K")
      .required(settings.gas.is_si)
      .only_if(name("kind"), kind_is(ComponentKind::maxwellian))
      .fixed();
  keys.add(name("internal_temperature"), component.internal_temperature, in_space,
           "For `maxwellian`, if it is not the same as `temperature`, which is then the "
           "translational one")
      .in("K")
      .only(is_molecular(settings))
      .only_if(name("kind"), kind_is(ComponentKind::maxwellian))
      .only_if("initial", [&component] { return !component.internal_temperature.empty(); })
      .fixed();
  keys.add(name("file"), component.file, Path{},
           "For `file`: a run's folder, or HDF5 or netCDF-4 with density, velocity and "
           "temperature; relative to the deck")
      .only_if(name("kind"), kind_is(ComponentKind::file))
      .required();
  keys.all_only({name("kind"), "", kind_is(ComponentKind::file)}, [&] {
    keys.add(name("distribution"), component.distribution, Switch{},
             "For `file`: take the stored coefficients, and not only their Maxwellian")
        .fixed();
    keys.add(name("factor"), component.factor, Real{1e-30, 1e30},
             "For `file`: multiplies its density")
        .fixed();
  });
}

void add_output(KeyList& keys, Settings& settings) {
  OutputSettings& output = settings.output;
  CheckpointSettings& checkpoint = settings.checkpoint;
  keys.add("output.interval", output.interval, OrWord<Real>{Real::above(0), "none"},
           "Time between snapshots. The start and the end are always written")
      .in("s")
      .only(in_time(settings));
  keys.add("output.times", output.times,
           List<Real>{Real{0}, [](std::size_t n) { return n <= limits::outputs; },
                      fmt::format("up to {}", limits::outputs)},
           "Snapshot times, instead of an interval")
      .in("s")
      .only(in_time(settings));
  keys.add("output.coefficients", output.coefficients, Switch{},
           "Also store the Hermite coefficients in each snapshot");
  keys.add("checkpoint.minutes", checkpoint.minutes, Real::above(0),
           "Wall time between checkpoints. One is also written at every stop")
      .in("min");
  keys.add("checkpoint.steps", checkpoint.steps, OrWord<Whole>{{1, 1000000000}, "none"},
           "Also write a checkpoint every so many steps");
}

}  // namespace

void add_amount(KeyList& keys, const Settings& settings, const std::string& table, Amount& amount,
                const Expression& type, const char* help) {
  const std::string density = table + ".density";
  keys.add(density, amount.density, type, help).in("kg/m^3").required().fixed();
  keys.add(table + ".pressure", amount.pressure, type, "The same, as a pressure")
      .in("Pa")
      .instead_of(density)
      .fixed();
  keys.add(table + ".number_density", amount.number_density, type,
           "The same as molecules in unit volume, in SI or in a mixture")
      .in("1/m^3")
      .only(counts_molecules(settings))
      .instead_of(density)
      .excludes({table + ".pressure"})
      .fixed();
}

KeyList& add_fractions(KeyList& keys, const Settings& settings, const std::string& table,
                       std::vector<std::string>& fractions, const Expression& type,
                       const char* help) {
  const std::size_t count = settings.gas.components.size();
  const List<Expression> list{
      type, [count](std::size_t n) { return count == 1 || n == count; },
      count == 1 ? "one for each component" : fmt::format("{}, one for each component", count)};
  return keys.add(table + ".fractions", fractions, list, help)
      .only({"gas.species",
             "in one gas; a list in gas.species, or [[gas.component]], makes a mixture",
             [count] { return count > 1; }})
      .fixed();
}

std::vector<Key> keys_of(Settings& settings) {
  KeyList keys;
  add_gas(keys, settings);
  add_geometry(keys, settings);
  add_velocity(keys, settings);
  add_adaptation(keys, settings);
  add_time(keys, settings);
  for (std::size_t i = 0; i < settings.initial.size(); ++i) add_component(keys, settings, i);
  add_output(keys, settings);
  add_results(keys, settings);

  // A formula that stands instead of another key is given if it is not empty.
  std::vector<Key> list = keys.take();
  for (auto key = list.begin(); key != list.end(); ++key) {
    if (key->rival.empty() || !key->formulas) continue;
    const auto rival = std::find_if(std::reverse_iterator(key), list.rend(),
                                    [&](const Key& other) { return other.name == key->rival; });
    const auto is_given = [write = key->write] { return write() != "\"\""; };
    key->conditions.push_back({rival->name, "beside " + rival->name, is_given});
    rival->conditions.push_back({key->name, "beside " + key->name, std::not_fn(is_given)});
  }
  return list;
}

std::string write_deck(Settings settings) {
  std::string deck;
  std::string open_table;
  for (const Key& key : keys_of(settings)) {
    const std::string value = key.write();
    const bool unset =
        value == "[]" || value == "\"\"" ||
        (!key.name.ends_with(".model") && !key.name.ends_with(".accuracy") &&
         value == "\"none\"") ||
        (key.name.starts_with("time.") && key.name != "time.scheme" && value == "\"auto\"");
    if (!key.applies() || unset || (key.name == "space.axisymmetric" && value == "false")) continue;
    const std::size_t dot = key.name.rfind('.');
    if (const std::string table = key.name.substr(0, dot); table != open_table) {
      deck += table.ends_with(']') ? fmt::format("\n[[{}]]\n", table.substr(0, table.find('[')))
                                   : fmt::format("\n[{}]\n", table);
      open_table = table;
    }
    deck += fmt::format("{} = {}\n", key.name.substr(dot + 1), value);
  }
  if (!settings.definitions.empty()) deck += "\n[define]\n";
  for (const auto& [name, text] : settings.definitions) {
    deck += fmt::format("{} = {}\n", name, Expression::write(text));
  }
  return deck.substr(1);
}

std::string key_reference() {
  Settings defaults;
  defaults.initial.emplace_back();
  defaults.surfaces.emplace_back();
  defaults.probes.emplace_back();
  defaults.mesh.parameters["NAME"];
  std::string table = "| Key | Default | Allowed | In SI | Meaning |\n|---|---|---|---|---|\n";
  std::vector<Key> keys = keys_of(defaults);
  // A component has the keys of one gas too.
  Settings mixed;
  mixed.gas.components.resize(2);
  mixed.gas.pairs.emplace_back();
  auto place = std::ranges::find(keys, "gas.kernel", &Key::name);
  for (const Key& key : keys_of(mixed)) {
    const bool is_own =
        key.name.starts_with("gas.component[0].") &&
        std::ranges::any_of(std::array{".name", ".mass", ".diameter"},
                            [&](const char* leaf) { return key.name.ends_with(leaf); });
    if (is_own || key.name.starts_with("gas.pair")) place = keys.insert(place + 1, key);
  }
  for (const Key& key : keys) {
    // The other faces have the first one's keys, and a solid has a wall's.
    if ((key.name.starts_with("boundary.") && !key.name.starts_with("boundary.x_min.")) ||
        (key.name.starts_with("solid") && !key.required &&
         std::ranges::none_of(std::array{".file", ".unit", ".offset"},
                              [&](const char* leaf) { return key.name.ends_with(leaf); }))) {
      continue;
    }
    std::string usual = key.required ? "required" : '`' + key.write() + '`';
    if (usual == "`\"\"`" || key.name.ends_with("NAME")) usual = "none";
    if (!key.rival.empty())
      usual = fmt::format("instead of `{}`", key.rival.substr(key.rival.rfind('.') + 1));
    table += fmt::format("| `{}` | {} | {} | {} | {} |\n", key.name, usual, key.allowed, key.unit,
                         key.help);
  }
  return table;
}

}  // namespace rarefy
