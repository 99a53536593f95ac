#include "initial/initial_data.hpp"

#include <fmt/format.h>

#include "adapt/indicator.hpp"
#include "deck/component_formulas.hpp"
#include "initial/narrow_species.hpp"
#include "initial/symmetries.hpp"
#include "numerics/lagrange.hpp"
#include "rarefy/error.hpp"
#include "velocity/bkw.hpp"
#include "velocity/projection.hpp"

namespace rarefy {

InitialData::InitialData(const Settings& settings, const Domain& domain,
                         const std::optional<GridSample>& sample)
    : domain_(domain), composition_(settings.gas.composition()) {
  const PointSelection points{domain.slab.first_point, domain.slab.points, sample};
  domain.ranks.together([&] {
    Findings findings(settings);
    for (const Component& component : settings.initial) {
      const bool bkw = component.kind == ComponentKind::bkw;
      bkw_components_ += bkw ? 1 : 0;
      const Index blocks = bkw ? 0 : divide_up(points.count, Pack::width);
      for (int s = 0; s < composition_.count(); ++s) {
        gaussians_.emplace_back(blocks, Gaussian<Pack>{});
        internal_temperatures_.emplace_back(composition_.degrees(s) > 0 ? blocks : 0, 0);
      }
    }
    const auto keep = [&](std::size_t table, int s, Index i, const MolecularGaussian& gaussian) {
      const std::size_t component = table * composition_.count() + s;
      Gaussian<Pack>& block = gaussians_[component][i / Pack::width];
      const auto at = static_cast<int>(i % Pack::width);
      lane(block.density, at) = gaussian.density;
      if (composition_.degrees(s) > 0)
        lane(internal_temperatures_[component][i / Pack::width], at) =
            gaussian.internal_temperature;
      for (int axis = 0; axis < 3; ++axis) {
        lane(block.velocity[axis], at) = gaussian.velocity[axis];
        lane(block.temperature[axis], at) = gaussian.temperature[axis];
      }
    };
    warnings_ = read_components(settings, points, findings, keep, distributions_);
    findings.throw_if_any();
  });
  survey(settings, points);
}

void InitialData::survey(const Settings& settings, const PointSelection& points) {
  enum Column { mass, momentum, energy = 4, number, temperature, first_density };
  const int count = composition_.count();
  const int columns = first_density + count;
  std::vector<double> values(points.count * columns);
  domain_.ranks.together([&] {
    for (Index i = 0; i < points.count; ++i) {
      double* const row = &values[i * columns];
      const Index point = points.sample ? points.sample->point(i) : points.first_point + i;
      if (settings.grid.is_solid(point)) continue;
      row[mass] = row[number] = row[first_density] = bkw_components_;
      row[energy] = 3 * bkw_components_;
      row[temperature] = bkw_components_ > 0 ? Bkw().width : 0;
      for (int j = 0; j < std::ssize(gaussians_); ++j) {
        if (gaussians_[j].empty()) continue;
        const Gaussian<Pack>& block = gaussians_[j][i / Pack::width];
        const auto at = static_cast<int>(i % Pack::width);
        const double density = lane(block.density, at);
        if (count > 1 && density == 0) continue;
        row[mass] += density;
        row[number] += density / composition_.mass(j % count);
        row[first_density + j % count] += density;
        for (int axis = 0; axis < 3; ++axis) {
          const double u = lane(block.velocity[axis], at);
          row[momentum + axis] += density * u;
          row[energy] += density * (u * u + lane(block.temperature[axis], at));
          row[temperature] = std::max(
              row[temperature], composition_.mass(j % count) * lane(block.temperature[axis], at));
        }
      }
      if (is_admissible(GasField::density, row[mass], 1)) continue;
      throw InputError(settings.message(
          "initial[0].density",
          "summed over the components, " +
              explain_inadmissible(GasField::density, row[mass], settings.grid, point)));
    }
  });
  const std::vector<double> totals =
      domain_.reduce(values.data(), temperature, columns - temperature);
  largest_densities_.assign(totals.begin() + first_density, totals.end());
  highest_temperature_ = totals[temperature];
  for (int axis = 0; axis < 3; ++axis) {
    const double mean = totals[momentum + axis] / totals[mass];
    const bool round_off = std::abs(mean) < 1e-14 * std::sqrt(highest_temperature_);
    mean_velocity_[axis] = round_off ? 0 : mean;
    mean_temperature_ -= mean * mean / 3;
  }
  mean_temperature_ = std::max(
      (mean_temperature_ + totals[energy] / (3 * totals[mass])) * (totals[mass] / totals[number]),
      1e-6 * highest_temperature_);
}

// The paper's limits, 0.15 and 2, in units of the data's own thermal speed. They yield to whatever
// the deck does give.
void InitialData::resolve_scale_limits(Settings& settings, const Vector3& center) const {
  double spread = mean_temperature_;
  for (int axis = 0; axis < 3; ++axis)
    spread += std::pow(mean_velocity_[axis] - center[axis], 2) / 3;
  ScaleOptions& options = settings.scale;
  const double unit = 1 / std::sqrt(spread);
  double lowest = std::min(0.15 * unit, 0.5 / std::sqrt(highest_temperature_));
  double highest = 2 * unit;
  for (const auto& given : {settings.velocity.scale, options.min, options.max}) {
    lowest = std::min(lowest, given.value_or(HUGE_VAL) / 2);
    highest = std::max(highest, given.value_or(0) * 2);
  }
  const auto rounded = [](double value) { return std::stod(fmt::format("{:.3g}", value)); };
  if (!options.min) options.min = rounded(lowest);
  if (!options.max) options.max = rounded(highest);
}

void InitialData::for_each_expansion(
    const Frame& common, int order, int part,
    const std::function<void(Index, int, const Pack*)>& use) const {
  const int s = composition_.species_of(part);
  const std::size_t count = composition_.species.size();
  const Frame frame = composition_.frame_of(s, common);
  std::vector<double> uniform(basis_size(order));
  if (bkw_components_ > 0) uniform = Bkw().coefficients(frame, order);
  // A change of frame keeps the moments up to its order, and needs no higher ones.
  const Projection projection(distributions_.empty() ? 2 : order);
  std::vector<FrameChange<Pack>> changes(distributions_.size());
  std::vector<bool> is_stored(gaussians_.size());
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const Frame from = composition_.frame_of(s, distributions_[i].frame);
    const auto shift = [&](int axis) {
      return frame.scale * (from.center[axis] - frame.center[axis]);
    };
    changes[i].set(order, frame.scale / from.scale, {shift(0), shift(1), shift(2)});
    is_stored[distributions_[i].component * count + s] = true;
  }
  const int size = basis_size(order);
  const double unit = part == s ? 1 : frame.scale * frame.scale;
  parallel_ranges(domain_.slab.points, Pack::width, [&](Index first, Index last) {
    thread_local Buffer scratch;
    Pack* const block = scratch.reserve<Pack>(Index{2} * size);
    for (int k = 0; k < size; ++k) block[k] = unit * bkw_components_ * uniform[k];
    for (std::size_t i = s; i < gaussians_.size(); i += count) {
      if (gaussians_[i].empty() || is_stored[i]) continue;
      Gaussian<Pack> gaussian = gaussians_[i][first / Pack::width];
      if (part != s)
        gaussian.density = unit * gaussian.density * internal_temperatures_[i][first / Pack::width];
      add_gaussian(gaussian, frame, order, block);
    }
    for (std::size_t i = 0; i < changes.size(); ++i) {
      const Field& stored = distributions_[i].field;
      Pack* const own = block + size;
      std::fill_n(own, size, 0);
      load_block(stored.read(first, static_cast<int>(last - first), part),
                 std::min(size, stored.size()), own);
      projection.apply(changes[i], own, own);
      const double factor =
          part == s ? 1 : std::pow(common.scale / distributions_[i].frame.scale, 2);
      for (int k = 0; k < size; ++k) block[k] += factor * own[k];
    }
    use(first, static_cast<int>(last - first), block);
  });
}

std::vector<double> InitialData::head_and_tail(const Frame& frame, int order) const {
  const int head_size = basis_size(first_tail_degree(order) - 1);
  const int species = composition_.count();
  std::vector<double> energies(2 * domain_.slab.points * species);
  for (int s = 0; s < species; ++s) {
    for_each_expansion(frame, order, s, [&](Index first, int count, const Pack* block) {
      const Pack head = sum_of_squares(block, head_size);
      const Pack tail = sum_of_squares(block + head_size, basis_size(order) - head_size);
      for (int i = 0; i < count; ++i) {
        energies[2 * ((first + i) * species + s)] = lane(head, i);
        energies[2 * ((first + i) * species + s) + 1] = lane(tail, i);
      }
    });
  }
  return domain_.reduce(energies.data(), 2 * species);
}

double InitialData::indicator(const Frame& frame, int order) const {
  return indicator_of(head_and_tail(frame, order));
}

// Each c_k^2 is a polynomial of degree |k| in beta^2, so order + 1 scales give the sums at all
// others, but where round-off swamps them.
double InitialData::best_scale(ScaleOptions options, const Vector3& center, int order,
                               double unit) const {
  options.min = options.lowest() / unit;
  options.max = options.highest() / unit;
  const double least = options.lowest() * options.lowest();
  const double span = options.highest() * options.highest() - least;
  std::vector<double> nodes;
  std::vector<std::vector<double>> sums;
  for (int j = 0; j <= order && span > least; ++j) {
    nodes.push_back(std::pow(std::sin(std::numbers::pi / 2 * j / order), 2));
    sums.push_back(head_and_tail({center, unit * std::sqrt(least + span * nodes[j])}, order));
  }
  const auto estimate = [&](double scale) -> std::optional<double> {
    if (nodes.empty()) return {};
    const std::vector<double> weights = lagrange_values(nodes, (scale * scale - least) / span);
    std::vector<double> sum(sums[0].size());
    for (std::size_t i = 0; i < sum.size(); i += 2) {
      double gross = 0;
      for (std::size_t j = 0; j < nodes.size(); ++j) {
        for (std::size_t part = i; part < i + 2; ++part) sum[part] += weights[j] * sums[j][part];
        gross += std::abs(weights[j]) * (sums[j][i] + sums[j][i + 1]);
      }
      if (gross != 0 && !(std::min(sum[i], sum[i + 1]) > 1e-9 * gross)) return {};
    }
    return indicator_of(sum);
  };
  const auto exact = [&](double scale, int at) { return indicator({center, unit * scale}, at); };
  return unit * initial_scale(options, order, exact, estimate);
}

// The indicator has false zeros, at order 2 for any isotropic state, so higher orders must agree.
int InitialData::lowest_order_within_tolerance(const OrderOptions& options,
                                               const std::function<Frame(int)>& frame_at) const {
  for (int order = options.min; order < options.max; order += options.step) {
    const Frame frame = frame_at(order);
    const auto within = [&](int more) {
      return indicator(frame, order + more) <= options.tolerance;
    };
    if (within(0) && within(2) && within(4)) return order;
  }
  return options.max;
}

void InitialData::resolve(Settings& settings) const {
  VelocitySettings& velocity = settings.velocity;
  const Vector3 center = velocity.center.value_or(mean_velocity_);
  const bool is_automatic = !velocity.scale;
  resolve_scale_limits(settings, center);
  settings.warnings.insert(settings.warnings.end(), warnings_.begin(), warnings_.end());
  // The mesh of scales passes through that of the unit temperature, or in SI of the reference one.
  const double gas_constant = settings.gas.gas_constant();
  const double unit = settings.gas.is_si
                          ? 1 / std::sqrt(gas_constant * settings.gas.first().reference_temperature)
                          : 1;
  const auto frame_at = [&](int order) -> Frame {
    return {center,
            velocity.scale ? *velocity.scale : best_scale(settings.scale, center, order, unit)};
  };
  const auto pick_order = [&] {
    if (settings.order.tolerance)
      velocity.order = lowest_order_within_tolerance(settings.order, frame_at);
  };
  if (!velocity.scale) {
    pick_order();
    velocity.scale = frame_at(velocity.order).scale;
  }
  pick_order();  // at the final scale, so that the resolved deck picks the same order
  velocity.center = center;

  const double scale = *velocity.scale;
  settings.warn(narrow_species_warning(
      settings, {center, scale}, largest_densities_,
      [this](int s, const auto& visit) { for_each_gaussian(s, visit); }, domain_.ranks));
  const double thermal_scale = 1 / std::sqrt(highest_temperature_);
  if (highest_temperature_ * scale * scale >= 2 &&
      (!is_automatic || !settings.scale.enabled ||
       scale * settings.scale.ratio < settings.scale.lowest())) {
    settings.warnings.push_back(settings.message(
        "velocity.scale",
        fmt::format(
            "at scale {:.4g} the Hermite series diverges: a component has temperature "
            "{:.4g}, and the limit is 2/scale^2 = {:.4g}. Use a scale below {:.4g}, such as "
            "{:.3g}, or \"auto\" with adapt.scale.min below that",
            scale, highest_temperature_ / gas_constant, 2 / (scale * scale * gas_constant),
            std::sqrt(2) * thermal_scale, thermal_scale)));
  } else if (is_automatic && scale / settings.scale.ratio > settings.scale.highest()) {
    settings.warnings.push_back(settings.message(
        "adapt.scale.max", fmt::format("the automatic scale stops at this limit, {}; raise it, or "
                                       "leave it out",
                                       settings.scale.highest())));
  }
}

void InitialData::for_each_gaussian(
    int species, const std::function<void(const Gaussian<double>&)>& visit) const {
  if (bkw_components_ > 0) visit({1, {}, {1, 1, 1}});
  const double d = composition_.degrees(species);
  for (std::size_t component = species; component < gaussians_.size();
       component += composition_.species.size()) {
    const auto& blocks = gaussians_[component];
    for (Index i = 0; i < domain_.slab.points && !blocks.empty(); ++i) {
      const Gaussian<Pack>& block = blocks[i / Pack::width];
      const auto of = [i](const Pack& pack) {
        return lane(pack, static_cast<int>(i % Pack::width));
      };
      const auto& [u, t] = std::pair(block.velocity, block.temperature);
      if (!(of(block.density) > 0)) continue;
      Gaussian<double> gaussian{
          of(block.density), {of(u[0]), of(u[1]), of(u[2])}, {of(t[0]), of(t[1]), of(t[2])}};
      visit(gaussian);
      if (d == 0) continue;
      for (double& temperature : gaussian.temperature)
        temperature = std::lerp(temperature, of(internal_temperatures_[component][i / Pack::width]),
                                d / (3 + d));
      visit(gaussian);
    }
  }
}

Field InitialData::field(const Frame& frame, int order) const {
  Field result(domain_.slab.points, order, composition_);
  for (int part = 0; part < result.parts(); ++part) {
    for_each_expansion(frame, order, part, [&](Index first, int count, const Pack* block) {
      store_block(block, result.size(), 1, 0, result.write(first, count, part));
    });
  }
  return result;
}

Solution InitialData::expand(const Settings& settings) const {
  State state;
  state.frame = {settings.velocity.center.value(), settings.velocity.scale.value()};
  state.order.order = settings.velocity.order;
  state.periodic.echoes.resize(composition_.count());
  state.periodic.scale.base = state.frame.scale;
  state.periodic.scale.reference = state.order.reference =
      indicator(state.frame, state.order.order);
  Field start = field(state.frame, state.order.order);
  state.symmetry = find_symmetry(settings, domain_, start);
  return {state, std::move(start)};
}

}  // namespace rarefy
