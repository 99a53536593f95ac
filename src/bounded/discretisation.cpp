#include "bounded/discretisation.hpp"

#include <numbers>

#include "velocity/moments.hpp"

namespace rarefy {
namespace {

std::vector<Discretisation::Species> species_in(const State& state,
                                                const Composition& composition) {
  const std::vector<double>& shares = state.bounded.density_shares;
  double number = 0;
  for (int s = 0; s < composition.count(); ++s) number += shares[s] / composition.mass(s);
  std::vector<Discretisation::Species> list(composition.count());
  for (int s = 0; s < composition.count(); ++s)
    list[s] = {composition.frame_of(s, state.frame), state.bounded.density_unit * shares[s],
               shares[s] / (composition.mass(s) * number)};
  return list;
}

std::vector<std::unique_ptr<Transport>> transports_of(const Discretisation& space, int order,
                                                      int directions, const Symmetry& symmetry) {
  std::vector<std::unique_ptr<Transport>> list;
  for (int part = 0; part < space.composition.parts(); ++part) {
    const Discretisation::Species& own = space.species[space.composition.species_of(part)];
    list.push_back(
        space.geometry.transport(order, directions, own.frame, symmetry, own.density_unit));
  }
  return list;
}

JointWalls joint_walls_of(const Discretisation& space) {
  std::vector<Walls*> walls;
  std::vector<double> numbers;
  for (int s = 0; s < space.count(); ++s) {
    walls.push_back(&space.walls(s));
    numbers.push_back(space.species[s].number);
  }
  return {space.geometry.region.surfaces, space.geometry.sites, space.composition, walls, numbers};
}

}  // namespace

Discretisation::Discretisation(const Geometry& shared, const State& state, int order,
                               int directions, Composition gas)
    : geometry(shared),
      composition(std::move(gas)),
      frame(state.frame),
      species(species_in(state, composition)),
      transports(transports_of(*this, order, directions, state.symmetry)),
      contents(transports[0]->contents()),
      internal_contents(contents.packed, 1),
      joint(joint_walls_of(*this)),
      points(shared.region.element_points),
      stride(contents.stride) {
  list_low_unknowns();
}

// The mass of each species, and then the momentum and the energy of all.
void Discretisation::list_low_unknowns() {
  for (int s = 0; s < count(); ++s)
    low.invariants.push_back({Contents::mass, {s * contents.low_count()}, {1}, s});
  for (int kind = Contents::momentum; kind < Contents::kinds; ++kind) {
    Contents::Invariant& all =
        low.invariants.emplace_back(Contents::Invariant{contents.invariants[kind].kind});
    for (int s = 0; s < count(); ++s) {
      for (const int k : contents.invariants[kind].parts) {
        all.parts.push_back(s * contents.low_count() + k);
        all.weights.push_back(species[s].number *
                              (kind == Contents::energy ? 1 : composition.root_mass(s)));
      }
    }
  }
  for (int part = 0; part < parts(); ++part) {
    if (const int s = composition.species_of(part); s != part) {
      low.invariants.back().parts.push_back(low.count);
      low.invariants.back().weights.push_back(species[s].number *
                                              std::sqrt(composition.degrees(s)));
    }
    for (const int position : (part < count() ? contents : internal_contents).low_positions)
      low_places.emplace_back(part, position);
    low.count = static_cast<int>(low_places.size());
  }
}

double Discretisation::norm_of_one() const {
  return std::sqrt(static_cast<double>(geometry.domain.grid.size()));
}

Contents::Low Discretisation::mean_departure(const double* rows, Index element) const {
  Contents::Low mean{};
  for (std::size_t k = 0; k < contents.low.size(); ++k) {
    double sum = 0;
    for (int point = 0; point < points; ++point)
      sum += geometry.share(element, point) * rows[point * stride + contents.low_positions[k]];
    mean[index_of(contents.low[k])] = sum;
  }
  return mean;
}

double relative_temperature(const Contents::Low& c) {
  return local_maxwellian(c.data(), Frame{}).temperature[0];
}

Discretisation::Mixed Discretisation::mixed(const EachSpecies<Contents::Low>& own) const {
  if (count() == 1) return {own[0], {own[0][0]}};
  Mixed gas{};
  double number = 0;
  double mass = 0;
  double excess = 0;  // of twice the energy over the frame's own
  Vector3 momentum{};
  for (int s = 0; s < count(); ++s) {
    const Contents::Low& c = own[s];
    gas.densities[s] = c[0];
    number += species[s].number * c[0];
    mass += species[s].number * composition.mass(s) * c[0];
    momentum = shifted(momentum, species[s].number * composition.root_mass(s), {c[1], c[2], c[3]});
    for (const int k : second_degree_diagonal)
      excess += species[s].number * std::numbers::sqrt2 * c[k];
  }
  gas.whole[0] = number;
  if (!(number > 0)) return gas;
  // Where a species dips below zero, the mean could be anything.
  gas.mass = std::clamp(mass / number, composition.lightest(), composition.heaviest());
  mass = gas.mass * number;
  for (int a = 0; a < 3; ++a) {
    const double u = std::sqrt(gas.mass) * momentum[a] / mass;
    gas.whole[1 + a] = number * u;
    gas.whole[second_degree_diagonal[a]] =
        ((excess - dot(momentum, momentum) / mass) / 3 + number * u * u) / std::numbers::sqrt2;
  }
  return gas;
}

Discretisation::Mixed Discretisation::mixed_at(const double* x, Index element, int point) const {
  EachSpecies<Contents::Low> own;
  for (int s = 0; s < count(); ++s) own[s] = contents.low_of(at(x, element, point, s));
  return mixed(own);
}

Discretisation::Mixed Discretisation::mean_of(const double* x, Index element) const {
  EachSpecies<Contents::Low> own;
  for (int s = 0; s < count(); ++s)
    own[s] = Contents::whole(mean_departure(at(x, element, 0, s), element));
  return mixed(own);
}

EachSpecies<LocalState> Discretisation::states_of(const Mixed& gas, double fastest) const {
  const LocalState whole(gas.whole.data(), fastest * std::sqrt(gas.mass / composition.heaviest()));
  EachSpecies<LocalState> states;
  for (int s = 0; s < count() && whole.density > 0; ++s) {
    states[s] = whole;
    states[s].density = std::max(0.0, gas.densities[s]);
    states[s].velocity = scaled(std::sqrt(composition.mass(s) / gas.mass), whole.velocity);
  }
  return states;
}

double Discretisation::internal_temperature(const double* x, Index element, int s) const {
  const std::array own{s, composition.internal_part(s)};
  std::array means{Contents::background, Contents::background};
  for (int i = 0; i < 2 * points; ++i)
    means[i % 2] += geometry.share(element, i / 2) * *at(x, element, i / 2, own[i % 2]);
  return means[0] > 0 ? std::clamp(means[1] / means[0], 0.0, Walls::hottest) : 1;
}

void Discretisation::sweep(const Transport::Arrays& arrays) const {
  const auto advance = [](Index step, auto*&... pointers) {
    ((pointers += pointers == nullptr ? 0 : step), ...);
  };
  const Index faces = transports[0]->face_unknowns();
  const auto arrays_of = [&](int part, int s) {
    Transport::Arrays own = arrays;
    advance(rows_start(part), own.iterate, own.source, own.c);
    advance(part * faces, own.faces, own.next_faces);
    advance(part * transports[0]->ordinate_values(), own.earlier, own.g);
    advance(s * faces, own.driving);
    advance(s * geometry.count(), own.rates);
    own.weight *= composition.root_mass(s);
    return own;
  };
  for (int s = 0; s < count(); ++s) {
    if (const int internal = composition.internal_part(s); internal >= 0) {
      transports[s]->sweep_with(arrays_of(s, s), *transports[internal], arrays_of(internal, s));
    } else {
      transports[s]->sweep(arrays_of(s, s));
    }
  }
}

void Discretisation::add_expansion(const double* c, double* g) const {
  for (int part = 0; part < parts(); ++part)
    transports[part]->add_expansion(c + rows_start(part),
                                    g + part * transports[0]->ordinate_values());
}

Buffer Discretisation::iterate_of(const Field& field) const {
  Buffer x(size());
  geometry.for_each([&](Index element) {
    for (int part = 0; part < parts(); ++part) {
      const double unit = species[composition.species_of(part)].density_unit;
      double* const rows = at(x.data(), element, 0, part);
      for (int point = 0; point < points; ++point) {
        const double* const row = field.row(geometry.field_row(element, point), part);
        double* const c = rows + point * stride;
        for (std::size_t k = 0; k < contents.packed.size(); ++k) {
          if (degree_of(contents.packed[k]) <= field.order())
            c[k] = row[index_of(contents.packed[k])] / unit;
        }
        c[0] -= Contents::background;
      }
      transports[part]->adjust_faces(element, 0, rows, x.data() + faces_start(part));
    }
  });
  return x;
}

Field Discretisation::field_of(const double* x) const {
  Field field(geometry.domain.slab.points, contents.order, composition);
  geometry.for_each([&](Index element) {
    for (int i = 0; i < parts() * points; ++i) {
      const double unit = species[composition.species_of(i / points)].density_unit;
      double* const row = field.row(geometry.field_row(element, i % points), i / points);
      const double* const c = at(x, element, i % points, i / points);
      for (std::size_t k = 0; k < contents.packed.size(); ++k)
        row[index_of(contents.packed[k])] = unit * c[k];
      row[0] += unit * Contents::background;
    }
  });
  return field;
}

std::vector<double> Discretisation::wall_unknowns(const double* x) const {
  std::vector<double> values;
  for (Index site = 0; site < std::ssize(geometry.sites); ++site) {
    for (int part = 0; part < parts(); ++part)
      std::copy_n(x + faces_start(part) + transports[0]->unknowns_at(site),
                  walls(0).unknowns(geometry.sites[site].surface), std::back_inserter(values));
  }
  return values;
}

void Discretisation::set_wall_unknowns(const std::vector<double>& values, double* x) const {
  const double* next = values.data();
  for (Index site = 0; site < std::ssize(geometry.sites); ++site) {
    const int reads = walls(0).unknowns(geometry.sites[site].surface);
    for (int part = 0; part < parts(); ++part, next += reads)
      std::copy_n(next, reads, x + faces_start(part) + transports[0]->unknowns_at(site));
  }
}

void Discretisation::adjust(double* x, Index element, const EachSpecies<double>& growths,
                            const double* added) const {
  for (int part = 0; part < parts(); ++part, added += points * stride) {
    const double growth = growths[composition.species_of(part)];
    double* const c = at(x, element, 0, part);
    for (int i = 0; i < points * stride; ++i) c[i] += growth * c[i] + added[i];
    for (int point = 0; point < points; ++point) c[point * stride] += growth * Contents::background;
    transports[part]->adjust_faces(element, growth, added, x + faces_start(part));
  }
}

void Discretisation::take_emissions() {
  for (int part = 0; part < parts(); ++part) {
    if (part >= count()) walls(part).follow(walls(composition.species_of(part)));
    transports[part]->take_emissions();
  }
}

void Discretisation::set_time(double time) {
  geometry.domain.ranks.together([&] {
    for (int s = 0; s < count(); ++s) {
      geometry.conditions(time, s, !has_conditions_, [&](Index site, Conditions now) {
        now.internal_degrees = composition.degrees(s);
        walls(s).set(site, now);
      });
    }
    if (!walls(0).reacts()) take_emissions();
  });
  has_conditions_ = true;
}

void Discretisation::react(const double* x) {
  if (!walls(0).reacts()) return;
  const auto unknowns_of = [&](int part) -> Walls::Unknowns {
    if (part < 0) return nullptr;
    return
        [&, part](Index site) { return x + faces_start(part) + transports[0]->unknowns_at(site); };
  };
  for (int s = 0; s < count(); ++s)
    walls(s).read(unknowns_of(s), unknowns_of(composition.internal_part(s)));
  joint.settle([&](std::span<double> values) { geometry.domain.ranks.sum(values); });
  for (int s = 0; s < count(); ++s) walls(s).answer();
  take_emissions();
}

}  // namespace rarefy
