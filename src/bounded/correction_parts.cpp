#include "bounded/correction_parts.hpp"

#include "geometry/coupled_low_order.hpp"

namespace rarefy {

CorrectionParts::Frozen::Frozen(const Discretisation& space, bool local_frames)
    : frames(space.count(),
             std::vector<Closure::LocalFrame>(local_frames ? space.geometry.points() + 1 : 0)),
      densities(space.parts() > 1 ? space.count() * space.geometry.points() : 0),
      internal_temperatures(densities.size(), 1) {}

CorrectionParts::CorrectionParts(const Discretisation& space, Frozen& frozen)
    : space_(space), frozen_(frozen) {
  for (int part = 0, first = 0; part < space.parts(); first += parts_[part++].count) {
    const int s = space.composition.species_of(part);
    const Contents& contents = s == part ? space.contents : space.internal_contents;
    parts_.push_back({s,
                      first,
                      contents.low_count(),
                      s == part ? 0 : std::sqrt(space.composition.degrees(s) / 2),
                      {contents, frozen.frames[s]}});
  }
}

void CorrectionParts::freeze(const double* x, Index element, int point,
                             const Discretisation::Mixed& gas, bool is_own) {
  const Index place = element * space_.points + point;
  const EachSpecies<LocalState> states = space_.states_of(gas);
  for (int s = 0; s < space_.count(); ++s) {
    if (!frozen_.frames[s].empty()) frozen_.frames[s][place] = Closure::LocalFrame(states[s]);
    if (space_.parts() == 1) continue;
    frozen_.densities[place * space_.count() + s] = gas.whole[0] > 1e-99 ? states[s].density : 1;
    const int internal = space_.composition.internal_part(s);
    if (internal < 0) continue;
    const double energy = Contents::background + *space_.at(x, element, point, internal);
    frozen_.internal_temperatures[place * space_.count() + s] =
        is_own && states[s].density > 0
            ? std::clamp(energy / states[s].density, 0.0, Walls::hottest)
            : space_.internal_temperature(x, element, s);
  }
}

void CorrectionParts::add_balances(Index site, const std::vector<LowOrder::Terms>& terms,
                                   std::vector<SharedUnknowns::Balance>& balances) const {
  for (std::size_t number = 0; number < parts_.size(); ++number) {
    const Part& part = parts_[number];
    const int shared = space_.joint.shared_at(site, part.species);
    if (shared < 0) continue;
    const Walls::Response& response = terms[number].responses[site];
    const double weight =
        space_.geometry.sites[site].area * space_.joint.weight(shared, part.species);
    const double scale = part.scale > 0 ? part.scale : 1;
    SharedUnknowns::Balance balance{site, shared, std::vector<double>(space_.low.count),
                                    std::vector<double>(space_.low.count),
                                    part.scale > 0 ? 0 : weight * response.imbalance.back()};
    for (int k = 0; k < part.count; ++k) {
      balance.entering[part.first + k] = scale * response.shared_column[k];
      balance.by_arriving[part.first + k] = weight * response.imbalance[k] / scale;
    }
    balances.push_back(std::move(balance));
  }
}

std::unique_ptr<LowOrder> CorrectionParts::equations(
    std::vector<double> local, std::vector<SharedUnknowns::Balance>& balances) const {
  const Geometry& geometry = space_.geometry;
  const Index sites = std::ssize(geometry.sites);
  std::vector<LowOrder::Terms> terms;
  for (const Part& part : parts_) {
    LowOrder::Terms& own =
        terms.emplace_back(LowOrder::Terms{{}, std::vector<Walls::Response>(sites), part.closure});
    const Walls& walls = space_.walls(part.species);
    parallel_for(sites, 16, [&](Index site) {
      own.responses[site] = part.scale > 0
                                ? walls.internal_response(site, space_.internal_contents.low)
                                : walls.response(site);
    });
  }
  for (Index site = 0; site < sites; ++site) add_balances(site, terms, balances);
  if (parts_.size() == 1) {
    terms[0].local = std::move(local);
    return space_.transports[0]->low_order(std::move(terms[0]));
  }

  const Index low = space_.low.count;
  std::vector<std::unique_ptr<LowOrder>> flights;
  for (std::size_t number = 0; number < parts_.size(); ++number) {
    const Part& part = parts_[number];
    std::vector<double>& own = terms[number].local;
    own.reserve(geometry.points() * part.count * part.count);
    for (Index row = 0; row < geometry.points() * part.count; ++row) {
      const double* const first =
          &local[(row / part.count * low + part.first + row % part.count) * low + part.first];
      own.insert(own.end(), first, first + part.count);
    }
    flights.push_back(space_.transports[number]->low_order(std::move(terms[number])));
  }
  CoupledLowOrder::Gas gas{space_.composition, {}, frozen_.densities, {}};
  for (const Discretisation::Species& species : space_.species)
    gas.numbers.push_back(species.number);
  for (Index site = 0; site < sites; ++site) {
    if (space_.joint.couples(site)) gas.wall_couplings.try_emplace(site);
  }
  parallel_for(sites, 4, [&](Index site) {
    if (space_.joint.couples(site))
      gas.wall_couplings.at(site) =
          space_.joint.coupling(site, space_.contents, space_.internal_contents,
                                &frozen_.internal_temperatures[place_of(site) * space_.count()]);
  });
  LowOrder::Terms all{std::move(local), {}, parts_[0].closure};
  return std::make_unique<CoupledLowOrder>(geometry, std::move(flights), std::move(gas), all);
}

void CorrectionParts::subtract_carried(Index place, double* change) const {
  for (const Part& part : std::span(parts_).subspan(space_.count())) {
    for (int k = 0; k < part.count; ++k)
      change[part.first + k] =
          part.scale * (change[part.first + k] -
                        temperature(place, part.species) * change[parts_[part.species].first + k]);
  }
}

void CorrectionParts::change_at_point(const double* x, const double* next, Index place,
                                      double* change) const {
  for (int k = 0; k < space_.low.count; ++k) {
    const auto [part, position] = space_.low_places[k];
    const Index at = space_.rows_start(part) + place * space_.stride + position;
    change[k] = next[at] - x[at];
  }
  subtract_carried(place, change);
}

void CorrectionParts::change_at_site(const double* x, const double* next, Index site,
                                     double* change) const {
  for (int number = 0; number < space_.parts(); ++number) {
    const Index first = space_.faces_start(number) + space_.transports[0]->unknowns_at(site);
    for (int k = 0; k < parts_[number].count; ++k)
      change[parts_[number].first + k] = next[first + k] - x[first + k];
  }
  subtract_carried(place_of(site), change);
}

// A species' two parts have their faces laid out alike.
void CorrectionParts::lift_change(const LowOrder& equations, const double* x, const double* next,
                                  double* right) const {
  if (parts_.size() == 1)
    return space_.transports[0]->lift_change(equations, x + space_.faces_start(),
                                             next + space_.faces_start(), right);
  const auto& all = static_cast<const CoupledLowOrder&>(equations);
  const Index points = space_.geometry.points();
  for (int number = 0; number < space_.parts(); ++number) {
    const Part& part = parts_[number];
    const auto lifted = [&](int faces) {
      std::vector<double> own(points * part.count);
      space_.transports[part.species]->lift_change(all.part(number), x + space_.faces_start(faces),
                                                   next + space_.faces_start(faces), own.data());
      return own;
    };
    std::vector<double> own = lifted(number);
    if (part.scale > 0) {
      const std::vector<double> carried = lifted(part.species);
      for (Index i = 0; i < std::ssize(own); ++i)
        own[i] = part.scale * (own[i] - temperature(i / part.count, part.species) * carried[i]);
    }
    all.scatter(number, points, 1, own.data(), right);
  }
  all.lift_couplings([&](Index site, double* change) { change_at_site(x, next, site, change); },
                     right);
}

void CorrectionParts::prolong(Index element, const double* low, double* rows) const {
  const int points = space_.points;
  const int size = points * space_.stride;
  thread_local std::vector<double> own;
  for (int number = 0; number < space_.parts(); ++number) {
    const Part& part = parts_[number];
    own.clear();
    for (int point = 0; point < points; ++point) {
      for (int k = 0; k < part.count; ++k)
        own.push_back(low[point * space_.low.count + part.first + k] /
                      (part.scale > 0 ? part.scale : 1));
    }
    double* const to = rows + number * size;
    part.closure.prolong(element * points, points, own.data(), to);
    for (int point = 0; point < points && part.scale > 0; ++point) {
      const double carried = temperature(element * points + point, part.species);
      for (int i = point * space_.stride; i < (point + 1) * space_.stride; ++i)
        to[i] += carried * rows[part.species * size + i];
    }
  }
}

}  // namespace rarefy
