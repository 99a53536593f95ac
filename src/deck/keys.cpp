#include "deck/keys.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "deck/limits.hpp"
#include "deck/value_types.hpp"

namespace rarefy {
namespace {

using namespace types;

class KeyList {
 public:
  template <class Target, class Type>
  KeyList& add(std::string name, Target& target, Type type, std::string help) {
    Key& key = keys_.emplace_back();
    key.name = std::move(name);
    key.help = std::move(help);
    key.allowed = type.allowed();
    key.is_formula = std::is_same_v<Type, Expression> || std::is_same_v<Type, List<Expression>>;
    key.read = [&target, type](const Value& value, const Formulary& formulary) {
      target = type.read(value, formulary);
    };
    key.write = [&target, type] { return type.write(target); };
    return *this;
  }

  // These qualify the key added last.
  KeyList& required() {
    keys_.back().required = true;
    return *this;
  }
  KeyList& fixed() {
    keys_.back().fixed = true;
    return *this;
  }
  KeyList& only_if(std::string owner, std::function<bool()> applies) {
    keys_.back().owner = std::move(owner);
    keys_.back().applies = std::move(applies);
    return *this;
  }

  std::vector<Key> take() { return std::move(keys_); }

 private:
  std::vector<Key> keys_;
};

// A list with an entry for each axis of the grid. Entries beyond the last axis are 1.
template <class T, class Type>
struct PerAxis {
  Grid& grid;
  bool sets_dimensions;
  List<Type> list;

  [[nodiscard]] std::array<T, 3> read(const Value& value, const Formulary& formulary) const {
    const auto items = list.read(value, formulary);
    if (sets_dimensions) grid.dimensions = static_cast<int>(items.size());
    if (grid.dimensions > 0 && std::ssize(items) != grid.dimensions) {
      refuse(
          value, fmt::format("as many as space.points has: {}", grid.dimensions),
          std::ssize(items) > grid.dimensions ? "a decimal comma would split a number in two" : "");
    }
    std::array<T, 3> entries{1, 1, 1};
    std::copy(items.begin(), items.end(), entries.begin());
    return entries;
  }
  [[nodiscard]] std::string write(const std::array<T, 3>& entries) const {
    return fmt::format("[{}]", fmt::join(entries.begin(), entries.begin() + grid.dimensions, ", "));
  }
  [[nodiscard]] std::string allowed() const { return list.allowed(); }
};

void add_gas(KeyList& keys, GasSettings& gas) {
  const auto model_is = [&gas](GasModel one, GasModel other) {
    return [&gas, one, other] { return gas.model == one || gas.model == other; };
  };
  keys.add("gas.model", gas.model,
           Choice<GasModel>{{"ipl", "maxwell", "hard-sphere", "vhs", "vss", "none"}},
           "Scattering law; `none` is free flight")
      .fixed();
  keys.add("gas.eta", gas.eta, Real{3, 1e6, true}, "For `ipl`: the force falls as r^-eta")
      .only_if("gas.model", model_is(GasModel::ipl, GasModel::ipl))
      .fixed();
  keys.add("gas.omega", gas.omega, Real{0.5, 1.5, false, true},
           "For `vhs` and `vss`: viscosity grows as temperature^omega")
      .only_if("gas.model", model_is(GasModel::vhs, GasModel::vss))
      .required()
      .fixed();
  keys.add("gas.alpha", gas.alpha, Real{0, 10, true}, "For `vss`: the scattering exponent")
      .only_if("gas.model", model_is(GasModel::vss, GasModel::vss))
      .required()
      .fixed();
  keys.add("gas.knudsen", gas.knudsen, Expression{"t"}, "The collision term is divided by this")
      .fixed();
  keys.add("gas.kernel", gas.kernel, Choice<KernelKind>{{"factored", "dense"}},
           "`dense` is the direct O(N0^9) contraction: the same result, far slower");
}

void add_space(KeyList& keys, Grid& grid) {
  const auto up_to_three = [](std::size_t n) { return n >= 1 && n <= 3; };
  const auto has_axes = [&grid] { return grid.dimensions > 0; };
  keys.add("space.points", grid.points,
           PerAxis<Index, Whole>{grid, true, {{1, limits::axis_points}, up_to_three, "1 to 3"}},
           "Points on each axis, x first. Leave `[space]` out for a homogeneous problem")
      .only_if("space", has_axes)
      .required()
      .fixed();
  keys.add("space.length", grid.length,
           PerAxis<double, Real>{grid, false, {{1e-30, 1e30}, up_to_three, "1 to 3"}},
           "Period of each axis; point j is at j * length / points")
      .only_if("space", has_axes)
      .required()
      .fixed();
}

constexpr Whole any_order{2, max_order};
constexpr Real any_scale{1e-30, 1e30};

void add_velocity(KeyList& keys, VelocitySettings& velocity) {
  keys.add("velocity.order", velocity.order, any_order, "N, the Hermite order at the start")
      .fixed();
  keys.add("velocity.collision_order", velocity.collision_order, Whole{2, max_collision_order},
           "N0: degrees above it relax instead of colliding")
      .fixed();
  keys.add("velocity.scale", velocity.scale, OrWord<Real>{any_scale, "auto"},
           "beta at the start; `auto` minimises the indicator")
      .fixed();
  keys.add("velocity.center", velocity.center, OrWord<Triple>{{}, "auto"},
           "zeta; `auto` is the mass-averaged velocity")
      .fixed();
}

void add_adaptation(KeyList& keys, ScaleOptions& scale, OrderOptions& order) {
  constexpr Real low{0, 1, true};
  constexpr Real high{1};
  constexpr Real share{0, 1};
  keys.add("adapt.scale.enabled", scale.enabled, Switch{}, "Adapt the scale after each step");
  keys.add("adapt.scale.min", scale.min, OrWord<Real>{any_scale, "auto"},
           "Smallest scale; `auto` is about 0.15 over the initial thermal speed");
  keys.add("adapt.scale.max", scale.max, OrWord<Real>{any_scale, "auto"},
           "Largest scale; `auto` is about 2 over that speed");
  keys.add("adapt.scale.ratio", scale.ratio, Real{0.5, 0.999999}, "q, between neighbouring scales");
  keys.add("adapt.scale.low", scale.low, low, "Search if the indicator falls by this factor");
  keys.add("adapt.scale.high", scale.high, high, "Search if the indicator grows by this factor");

  keys.add("adapt.order.enabled", order.enabled, Switch{}, "Adapt the order after each step");
  keys.add("adapt.order.min", order.min, any_order, "Lowest order");
  keys.add("adapt.order.max", order.max, any_order, "Highest order");
  keys.add("adapt.order.step", order.step, Whole{1, max_order}, "Orders in one change");
  keys.add("adapt.order.low", order.low, low,
           "Lower the order if the indicator is under this times its reference or tolerance");
  keys.add("adapt.order.high", order.high, high,
           "Raise the order if the indicator is over this times its reference");
  keys.add("adapt.order.floor_low", order.floor_low, share, "Floor of the lowering threshold");
  keys.add("adapt.order.floor_high", order.floor_high, share, "Floor of the raising threshold");
  keys.add("adapt.order.reset", order.reset, share,
           "After lowering, keep the reference if the indicator is under this times it");
  keys.add("adapt.order.tolerance", order.tolerance, OrWord<Real>{{0, 1, true, true}, "none"},
           "Hold the indicator under this; turns order adaptation on and picks the first order");
}

void add_time(KeyList& keys, TimeOptions& time) {
  keys.add("time.end", time.end, Real{0}, "End time; 0 writes the initial state only").required();
  keys.add("time.cfl", time.cfl, Real{0, 100, true},
           "CFL number; without a grid, the step times the fastest collision rate");
  keys.add("time.step", time.step, OrWord<Real>{Real::above(0), "auto"},
           "A fixed step instead of the stability limits");
  keys.add("time.scheme", time.scheme, OrWord<Choice<Scheme>>{{{"rk3", "rk4", "imex"}}, "auto"},
           "`auto` is `imex` where that is cheaper, else `rk4` if homogeneous, else `rk3`");
}

void add_component(KeyList& keys, Component& component, std::size_t index) {
  const auto name = [index](const char* leaf) { return component_key(index, leaf); };
  const auto kind_is = [&component](ComponentKind kind) {
    return [&component, kind] { return component.kind == kind; };
  };
  const Expression in_space{"xyz"};
  keys.add(name("kind"), component.kind, Choice<ComponentKind>{{"maxwellian", "bkw", "file"}},
           "`bkw` takes no other key; giving `file` implies the kind `file`")
      .fixed();
  keys.add(name("density"), component.density, in_space, "For `maxwellian`")
      .only_if(name("kind"), kind_is(ComponentKind::maxwellian))
      .required()
      .fixed();
  keys.add(name("velocity"), component.velocity,
           List<Expression>{in_space, [](std::size_t n) { return n == 3; }, "3"},
           "For `maxwellian`")
      .only_if(name("kind"), kind_is(ComponentKind::maxwellian))
      .fixed();
  keys.add(name("temperature"), component.temperature,
           List<Expression>{in_space, [](std::size_t n) { return n == 1 || n == 3; }, "1 or 3"},
           "For `maxwellian`: one, or one for each velocity axis")
      .only_if(name("kind"), kind_is(ComponentKind::maxwellian))
      .fixed();
  keys.add(name("file"), component.file, Path{},
           "For `file`: HDF5 or netCDF-4 with density, velocity and temperature, relative to the "
           "deck")
      .only_if(name("kind"), kind_is(ComponentKind::file))
      .required();
}

void add_output(KeyList& keys, OutputSettings& output, CheckpointSettings& checkpoint) {
  keys.add("output.interval", output.interval, OrWord<Real>{Real::above(0), "none"},
           "Time between snapshots. The start and the end are always written");
  keys.add("output.times", output.times,
           List<Real>{Real{0}, [](std::size_t n) { return n <= limits::outputs; },
                      fmt::format("up to {}", limits::outputs)},
           "Snapshot times, instead of an interval");
  keys.add("output.coefficients", output.coefficients, Switch{},
           "Also store the Hermite coefficients in each snapshot");
  keys.add("checkpoint.minutes", checkpoint.minutes, Real::above(0),
           "Wall time between checkpoints. One is also written at every stop");
  keys.add("checkpoint.steps", checkpoint.steps, OrWord<Whole>{{1, 1000000000}, "none"},
           "Also write a checkpoint every so many steps");
}

}  // namespace

std::vector<Key> keys_of(Settings& settings) {
  KeyList keys;
  add_gas(keys, settings.gas);
  add_space(keys, settings.grid);
  add_velocity(keys, settings.velocity);
  add_adaptation(keys, settings.scale, settings.order);
  add_time(keys, settings.time);
  for (std::size_t i = 0; i < settings.initial.size(); ++i)
    add_component(keys, settings.initial[i], i);
  add_output(keys, settings.output, settings.checkpoint);
  return keys.take();
}

std::string write_deck(Settings settings) {
  std::string deck;
  std::string open_table;
  for (const Key& key : keys_of(settings)) {
    const std::string value = key.write();
    const bool unset = value == "[]" || (key.name != "gas.model" && value == "\"none\"") ||
                       (key.name == "time.step" && !settings.time.step);
    if (!key.applies() || unset) continue;
    const std::size_t dot = key.name.rfind('.');
    if (const std::string table = key.name.substr(0, dot); table != open_table) {
      deck += table.starts_with("initial") ? "\n[[initial]]\n" : fmt::format("\n[{}]\n", table);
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
  std::string table = "| Key | Default | Allowed | Meaning |\n|---|---|---|---|\n";
  for (const Key& key : keys_of(defaults)) {
    table +=
        fmt::format("| `{}` | {} | {} | {} |\n", key.name,
                    key.required ? "required" : '`' + key.write() + '`', key.allowed, key.help);
  }
  return table;
}

}  // namespace rarefy
