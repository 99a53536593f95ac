#include "collision/mixture_exchange.hpp"

#include "collision/linearised.hpp"

namespace rarefy {
namespace {

Contents::Low derivative_by_velocity(const Contents::Low& c, int axis) {
  static const std::vector<MultiIndex> indices = multi_indices(3);
  Contents::Low result{};
  for (const MultiIndex& k : indices) {
    if (k[axis] > 0) result[index_of(k)] = square_roots[k[axis]] * c[index_of(moved(k, axis, -1))];
  }
  return result;
}

// A unit Maxwellian, and how it changes with its temperature and with a heat flux.
struct MaxwellianShapes {
  explicit MaxwellianShapes(const LocalState& state) {
    add_gaussian(state.unit_maxwellian(), Frame{}, 3, plain.data());
    for (int a = 0; a < 3; ++a) {
      const Contents::Low twice = derivative_by_velocity(derivative_by_velocity(plain, a), a);
      for (std::size_t k = 0; k < twice.size(); ++k) warmed[k] += twice[k] / 2;
    }
    for (int a = 0; a < 3; ++a) {
      heated[a] = derivative_by_velocity(warmed, a);
      for (double& value : heated[a]) value *= 0.4;
    }
  }

  Contents::Low plain{};
  Contents::Low warmed{};
  std::array<Contents::Low, 3> heated{};
};

// What a unit of one unknown changes of its species.
struct UnitChange {
  double warmth = 0;  // the density times the change of temperature
  double internal_warmth = 0;
  Vector3 heat_flux{};
  Vector3 internal_flux{};
};

UnitChange change_of_gas(const MultiIndex& k, const LocalState& state, int order) {
  Contents::Low f{};
  f[index_of(k)] = 1;
  const CentralMoments<double> own(f[0], f.data(), order, state.velocity, state.temperature);
  return {own.pressure - state.temperature * f[0], 0, own.heat_flux};
}

UnitChange change_of_internal(const MultiIndex& k, const LocalState& state, double degrees) {
  std::array<double, 4> e{};
  e[index_of(k)] = 1 / std::sqrt(degrees / 2);
  return {0, e[0], {}, shifted({e[1], e[2], e[3]}, -e[0], state.velocity)};
}

}  // namespace

MixtureExchange::MixtureExchange(const MixtureTables& tables, const std::vector<PairRates>& rates,
                                 int collision_order, int order, const Symmetry& symmetry)
    : mixture_(tables.mixture), rates_(rates), order_(order) {
  for (int s = 0; s < mixture_.count(); ++s)
    exchanges_.emplace_back(mixture_.molecules[s],
                            LinearisedOperator(tables.of(s, s), collision_order), order, symmetry);
}

template <class V>
void MixtureExchange::measure(const V* c, Index stride, const V* factors, double limit,
                              Local<V>* locals) const {
  const int count = mixture_.count();
  for (int s = 0; s < count; ++s) {
    Local<V>& own = locals[s] = {locals[s].shape, 0, 0};
    const int internal = mixture_.composition.internal_part(s);
    if (internal < 0) continue;
    V diffusion = 0;
    for (int r = 0; r < count; ++r) {
      const V frequency = factors[s * count + r] * locals[r].shape.density;
      own.rate += rates_[s * count + r].exchange * frequency;
      diffusion += rates_[s * count + r].diffusion * frequency;
    }
    exchanges_[s].measure(c + s * stride, c + internal * stride, limit, own);
    own.relaxation = own.diffusion = diffusion;
    own.swapping = own.warming = own.gain = 0;
  }
  for (int s = 0; s < count; ++s) {
    const double share = exchanges_[s].internal_share();
    for (int r = 0; r < count && share > 0; ++r) {
      Local<V>& own = locals[s];
      Local<V>& partner = locals[r];
      const double rate = rates_[s * count + r].exchange / mixture_.molecules[s].collision_number;
      const V gap = own.gap + mixture_.partner_share(r, s) *
                                  (partner.shape.temperature[0] - own.shape.temperature[0]);
      own.gain += (1 - share) * rate * factors[s * count + r] * partner.shape.density * gap;
      for (const auto& [one, other] : {std::pair(s, r), {r, s}}) {
        const V swapping = mixture_.partner_share(one, other) * rate *
                           factors[one * count + other] * locals[other].shape.density;
        locals[one].swapping += swapping;
        locals[one].warming += -share * swapping * gap;
      }
    }
  }
  for (int s = 0; s < count; ++s) {
    for (int i = 0; i < width_of<V>; ++i) {
      if (lane(locals[s].swapping, i) != 0)
        lane(locals[s].warming, i) /= lane(locals[s].swapping, i);
    }
  }
}

template <class V>
void MixtureExchange::apply(const Local<V>* locals, const V* c, Index stride, V* change) const {
  for (int s = 0; s < mixture_.count(); ++s) {
    exchanges_[s].add_to_gas(locals[s], change + s * stride);
    if (const int internal = mixture_.composition.internal_part(s); internal >= 0)
      exchanges_[s].find_internal(locals[s], c + s * stride, c + internal * stride,
                                  change + s * stride, change + internal * stride);
  }
}

void MixtureExchange::add_jacobian(const LocalState* states, const double* factors,
                                   const Contents& gas, const Contents& internal,
                                   double* block) const {
  const Composition& composition = mixture_.composition;
  const int count = composition.count();
  const auto first_of = [&](int part) {
    return std::min(part, count) * gas.low_count() +
           std::max(0, part - count) * internal.low_count();
  };
  const int size = first_of(composition.parts());
  const std::vector<MaxwellianShapes> shapes(states, states + count);

  for (int part = 0, column = 0; part < composition.parts(); ++part) {
    const int changed = composition.species_of(part);
    for (const MultiIndex& unknown : (part < count ? gas : internal).low) {
      const UnitChange change =
          part < count ? change_of_gas(unknown, states[changed], order_)
                       : change_of_internal(unknown, states[changed], composition.degrees(changed));
      const auto add = [&](int to, double amount, const Contents::Low& shape) {
        double* entry = block + first_of(to) * size + column;
        for (const MultiIndex& k : (to < count ? gas : internal).low) {
          *entry += amount * shape[index_of(k)];
          entry += size;
        }
      };
      for (int pair = 0; pair < count * count; ++pair) {
        const int s = pair / count;
        const int r = pair % count;
        const int inside = composition.internal_part(s);
        if (inside < 0 || (s != changed && r != changed)) continue;
        const InternalExchange& own = exchanges_[s];
        const double half = composition.degrees(s) / 2;
        // Times both densities:
        double gap = 0;
        if (s == changed)
          gap += states[r].density *
                 (mixture_.partner_share(s, r) * change.warmth - change.internal_warmth);
        if (r == changed) gap += states[s].density * mixture_.partner_share(r, s) * change.warmth;
        const double swapped = gap * rates_[pair].exchange / own.molecule.collision_number;
        add(inside, std::sqrt(half) * (1 - own.internal_share()) * factors[pair] * swapped,
            shapes[s].plain);
        for (const auto& [one, other] : {std::pair(s, r), {r, s}})
          add(one,
              -own.internal_share() * mixture_.partner_share(one, other) *
                  factors[one * count + other] * swapped,
              shapes[one].warmed);

        const double frequency = factors[pair] * states[r].density;
        const double rate = rates_[pair].exchange * frequency;
        const double loss =
            own.rates.ii * rate + own.rates.schmidt() * (rates_[pair].diffusion * frequency - rate);
        for (int a = 0; a < 3 && s == changed; ++a) {
          const double q = change.heat_flux[a];
          add(s, -rate * (own.rates.inelastic * q + own.rates.ti * half * change.internal_flux[a]),
              shapes[s].heated[a]);
          Contents::Low along{};
          along[1 + a] = 1;
          add(inside,
              -std::sqrt(half) * (rate * own.rates.it / half * q + loss * change.internal_flux[a]),
              along);
        }
      }
      ++column;
    }
  }
}

template void MixtureExchange::measure(const double*, Index, const double*, double,
                                       Local<double>*) const;
template void MixtureExchange::measure(const Pack*, Index, const Pack*, double, Local<Pack>*) const;
template void MixtureExchange::apply(const Local<double>*, const double*, Index, double*) const;
template void MixtureExchange::apply(const Local<Pack>*, const Pack*, Index, Pack*) const;

}  // namespace rarefy
