#include "bounded/observation.hpp"

#include <cmath>
#include <numeric>

namespace rarefy {
namespace {

using Where = OrderError::Where;
constexpr int row = Observation::row;

constexpr double small_load = 0.1;
constexpr double small_local_load = 0.2;
constexpr double beside_walls = 0.2;  // a stream through open faces dwarfs the drag of a small body
// A push on a surface stands beside the whole pressure, so it matters less than a shear as small.
constexpr double lenience_to_pushes = 10;
constexpr double allowance_along_surfaces = 5;
constexpr double allowance_in_fields = 2.5;

constexpr std::array<int, 5> kind_of_part{0, 1, 1, 1, 2};
constexpr int radial_force = 2;

class Comparison {
 public:
  Comparison(const Observation& solution, const Observation& other, const Sites& sites,
             const Negligible& negligible, const Communicator& ranks)
      : pair_{&solution, &other}, sites_(sites), negligible_(negligible), ranks_(ranks) {}

  OrderError measure() {
    error_.weighed = 0;
    compare_gas();
    if (sites_.species < 0) compare_pressures();
    compare_loads();
    if (sites_.species < 0) compare_other_parts();
    for (SurfaceParts::Values& load : error_.loads) {
      for (int axis = 1; axis < 3 && sites_.is_axisymmetric; ++axis)
        load[1 + axis] = load[SurfaceParts::torque + axis] = 0;
    }
    pick_example();
    if (error_.where == Where::fields || error_.where == Where::along_surface) locate();
    if (sites_.species >= 0)
      error_.part = static_cast<int>(SurfaceParts::list.size()) + sites_.species;
    return error_;
  }

  double variation() {
    compare_gas();
    return variation_;
  }

 private:
  // Over one surface, for one part of its load.
  struct Sums {
    double area;
    double total;  // these four without the mean pressure
    double change;
    double squares;
    double change_squares;
    double whole_change;
    double local_changes;
    double facing;       // the square of the normal's part
    double whole_force;  // the size of all its parts
  };
  static constexpr int columns = sizeof(Sums) / sizeof(double);

  void consider(double change, double size, double allowance, Where where, int surface, int part) {
    const double share = std::abs(change) / size;
    candidates_.push_back({share / allowance, share, where, surface, part});
    error_.weighed = std::max(error_.weighed, share / allowance);
  }

  // Of those that weigh about as much as the worst, the user hears of the largest.
  void pick_example() {
    for (const OrderError& one : candidates_) {
      if (!(one.weighed >= error_.weighed / 3 && one.share > error_.share)) continue;
      error_.share = one.share;
      error_.where = one.where;
      error_.surface = one.surface;
      error_.part = one.part;
    }
  }

  // In units of the mean gas, and about its mean velocity, so that the five are alike.
  [[nodiscard]] Invariants in_mean_units(const double* values) const {
    Invariants result{values[0], 0, 0, 0, values[4]};
    for (int axis = 0; axis < 3; ++axis) {
      result[1 + axis] = (values[1 + axis] - drift_[axis] * values[0]) / speed_;
      result[4] -= drift_[axis] * (values[1 + axis] - drift_[axis] * values[0] / 2);
    }
    result[4] /= 1.5 * speed_ * speed_;
    for (double& value : result) value /= density_;
    return result;
  }

  [[nodiscard]] double squared_change_in_gas(std::size_t i) const {
    const Invariants a = in_mean_units(&pair_[0]->gas[i * row]);
    const Invariants b = in_mean_units(&pair_[1]->gas[i * row]);
    double sum = 0;
    for (std::size_t k = 0; k < a.size(); ++k) sum += (a[k] - b[k]) * (a[k] - b[k]);
    return sum;
  }

  void compare_gas() {
    enum Column { flow_change = 5, flow = 8, volume, count };
    std::array<double, count> mean{};
    for (std::size_t i = 0; i < sites_.gas.size(); ++i) {
      const double* const own = &pair_[0]->gas[i * row];
      const double weight = sites_.gas[i].volume;
      for (int k = 0; k < 5; ++k) mean[k] += weight * own[k];
      for (int k = 1; k < 4; ++k)
        mean[flow_change + k - 1] += weight * (own[k] - pair_[1]->gas[i * row + k]);
      mean[flow] += weight * std::hypot(own[1], own[2], own[3]);
      mean[volume] += weight;
    }
    ranks_.sum(mean);
    const double whole = mean[volume];
    for (double& value : mean) value /= whole;
    density_ = mean[0];
    drift_ = {mean[1] / density_, mean[2] / density_, mean[3] / density_};
    const double fast = std::hypot(drift_[0], drift_[1], drift_[2]);
    speed_ = std::sqrt(std::abs(2 * mean[4] / density_ - fast * fast) / 3);
    if (sites_.species < 0)
      consider(std::hypot(mean[flow_change], mean[flow_change + 1], mean[flow_change + 2]),
               std::max(mean[flow], negligible_.in_fields * density_ * speed_), 1, Where::mean_flow,
               0, 0);

    std::array<double, 2> squares{};
    const Invariants middle = in_mean_units(mean.data());
    for (std::size_t i = 0; i < sites_.gas.size(); ++i) {
      const Invariants own = in_mean_units(&pair_[0]->gas[i * row]);
      for (std::size_t k = 0; k < own.size(); ++k)
        squares[0] += sites_.gas[i].volume / whole * std::pow(own[k] - middle[k], 2);
      squares[1] += sites_.gas[i].volume / whole * squared_change_in_gas(i);
    }
    ranks_.sum(squares);
    variation_ = std::sqrt(squares[0]) + std::min(1.0, fast / speed_);
    consider(std::sqrt(squares[1]), std::max({variation_, sites_.variation, negligible_.in_fields}),
             allowance_in_fields, Where::fields, 0, 0);
  }

  void compare_pressures() {
    std::array<double, 3> sums{};
    for (std::size_t i = 0; i < sites_.surfaces.size(); ++i) {
      const Sites::OnSurface& site = sites_.surfaces[i];
      for (int which = 0; which < 2; ++which) {
        sums[which] -= site.area * std::inner_product(site.normal.begin(), site.normal.end(),
                                                      &pair_[which]->surfaces[i * row + 1], 0.0);
      }
      sums[2] += site.area;
    }
    ranks_.sum(sums);
    if (sums[2] == 0) return;
    pressures_ = {sums[0] / sums[2], sums[1] / sums[2]};
    consider(pressures_[0] - pressures_[1], pressures_[0], 1, Where::mean_pressure, 0, 0);
  }

  // A wall behind a jet gets only what the series' truncation scatters back, and no order settles
  // that. So where it has next to none of the highest pressure, it is judged by the whole flow.
  [[nodiscard]] std::vector<double> site_weights() const {
    constexpr double faint = small_load * beside_walls;
    std::vector<double> weights;
    double highest = 0;
    for (std::size_t i = 0; i < sites_.surfaces.size(); ++i) {
      const double* const force = &pair_[0]->surfaces[i * row + 1];
      weights.push_back(-dot(sites_.surfaces[i].normal, {force[0], force[1], force[2]}));
      highest = std::max(highest, weights.back());
    }
    highest = ranks_.max(highest);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const bool is_wall = sites_.kinds[sites_.surfaces[i].load].is_wall;
      weights[i] =
          is_wall && highest > 0 ? std::clamp(weights[i] / (faint * highest), faint, 1.0) : 1;
    }
    return weights;
  }

  [[nodiscard]] double gauged(int which, std::size_t i, int part) const {
    const double value = pair_[which]->surfaces[i * row + part];
    if (kind_of_part[part] != 1) return value;
    return value + pressures_[which] * sites_.surfaces[i].normal[part - 1];
  }

  [[nodiscard]] std::vector<Sums> sum_over_surfaces() const {
    const std::vector<double> weights = site_weights();
    std::vector<double> flat(sites_.kinds.size() * 5 * columns);
    for (std::size_t i = 0; i < sites_.surfaces.size(); ++i) {
      double* sum = &flat[Index{sites_.surfaces[i].load} * 5 * columns];
      const double* const force = &pair_[0]->surfaces[i * row + 1];
      const double whole_force = std::hypot(force[0], force[1], force[2]);
      for (int part = 0; part < 5; ++part) {
        const double own = gauged(0, i, part);
        const double change = weights[i] * (own - gauged(1, i, part));
        const double whole =
            pair_[0]->surfaces[i * row + part] - pair_[1]->surfaces[i * row + part];
        const double normal = kind_of_part[part] == 1 ? sites_.surfaces[i].normal[part - 1] : 0;
        for (const double value : {1.0, own, change, own * own, change * change, whole,
                                   std::abs(whole), normal * normal, whole_force})
          *sum++ += sites_.surfaces[i].area * value;
      }
    }
    ranks_.sum(flat);
    std::vector<Sums> sums;
    for (const double* s = flat.data(); s != flat.data() + flat.size(); s += columns)
      sums.push_back({s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7], s[8]});
    return sums;
  }

  void discount_imbalance(std::vector<Sums>& all) const {
    std::array<double, 5> net{};
    for (std::size_t i = 0; i < all.size(); ++i) net[i % 5] += all[i].whole_change;
    if (sites_.is_axisymmetric) net[radial_force] = net[radial_force + 1] = 0;
    for (std::size_t i = 0; i < all.size(); ++i) {
      Sums& sums = all[i];
      const bool is_given = i % 5 == 0 && !sites_.kinds[i / 5].takes_mass;
      const double change =
          is_given ? 0 : std::max(0.0, std::abs(sums.change) - std::abs(net[i % 5]));
      if (sums.area > 0)
        sums.change_squares =
            std::max(0.0, is_given ? 0
                                   : sums.change_squares -
                                         (sums.change * sums.change - change * change) / sums.area);
      sums.change = change;
    }
  }

  void compare_loads() {
    std::vector<Sums> all = sum_over_surfaces();
    if (negligible_.imbalance) discount_imbalance(all);
    const auto rms = [](const Sums& sums, double squares) {
      return sums.area > 0 ? std::sqrt(squares / sums.area) : 0;
    };
    // For each kind: as seen from an open face, and from a wall.
    std::array<std::array<double, 2>, 3> largest{};
    std::array<std::array<double, 2>, 3> largest_rms{};
    for (std::size_t i = 0; i < all.size(); ++i) {
      for (const int among : {0, 1}) {
        const double weight = among == 0 || sites_.kinds[i / 5].is_wall ? 1 : beside_walls;
        double& total = largest[kind_of_part[i % 5]][among];
        double& local = largest_rms[kind_of_part[i % 5]][among];
        total = std::max(total, weight * std::abs(all[i].total));
        local = std::max(local, weight * rms(all[i], all[i].squares));
      }
    }

    double worst_total = error_.weighed;
    std::vector<double> sizes;
    for (std::size_t i = 0; i < all.size(); ++i) {
      const Sums& sums = all[i];
      const auto surface = static_cast<int>(i / 5);
      const auto part = static_cast<int>(i % 5);
      const int kind = kind_of_part[part];
      const int among = sites_.kinds[surface].is_wall ? 1 : 0;
      const double least = negligible_.in_loads * flux_of(kind) *
                           std::max(1.0, lenience_to_pushes * sums.facing / (sums.area + 1e-300));
      const double local =
          std::max({rms(sums, sums.squares), small_local_load * largest_rms[kind][among], least});
      sizes.push_back(std::max({std::abs(sums.total), small_load * largest[kind][among],
                                sums.area * std::max(least, small_load * local)}));
      if (sums.area == 0) continue;
      if (!sites_.is_axisymmetric || part != radial_force) {
        worst_total = std::max(worst_total, std::abs(sums.change) / sizes.back());
        const bool is_swirl = sites_.is_axisymmetric && part == radial_force + 1;
        consider(sums.change, sizes.back(), 1, Where::load, surface,
                 is_swirl ? SurfaceParts::torque : part);
        candidates_.back().share =
            std::abs(sums.change) / std::max(std::abs(sums.total), sizes.back() / 5);
      }
      consider(rms(sums, sums.change_squares), local, allowance_along_surfaces,
               Where::along_surface, surface, part);
    }

    // A total may stand still by chance while its parts, or the other loads, still move. One that
    // moves nowhere is exact. On a face to vacuum, the mean pressure dwarfs the true force.
    error_.loads.resize(sites_.kinds.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
      const Sums& sums = all[i];
      const bool moves = sums.local_changes > 1e-13 * sums.area * flux_of(kind_of_part[i % 5]);
      if (kind_of_part[i % 5] == 1 && !sites_.kinds[i / 5].is_wall)
        sizes[i] = std::min(sizes[i], sums.whole_force);
      error_.loads[i / 5][i % 5] = std::max({std::abs(sums.whole_change), sums.local_changes / 4,
                                             moves ? worst_total * sizes[i] / 4 : 0});
    }
  }

  // Only a wall's own temperature is judged: by twice its distance from the gas's mean, but at
  // least by the variation in the gas.
  void compare_other_parts() {
    constexpr int first = SurfaceParts::loads;
    constexpr Index count = SurfaceParts::list.size() - first;
    enum Column { area, temperature, first_change, all = first_change + 2 * count };
    std::vector<double> sums(sites_.kinds.size() * all);
    for (std::size_t i = 0; i < sites_.surfaces.size(); ++i) {
      const Sites::OnSurface& site = sites_.surfaces[i];
      const double* const own = &pair_[0]->surfaces[i * row];
      const double* const other = &pair_[1]->surfaces[i * row];
      const Vector3 force{own[1] - other[1], own[2] - other[2], own[3] - other[3]};
      const auto [x, y, z] = cross(site.position, force);
      double* sum = &sums[Index{site.load} * all];
      *sum++ += site.area;
      *sum++ += site.area * own[5];
      for (const double change : {dot(force, site.normal), own[5] - other[5], x, y, z}) {
        *sum++ += site.area * change;
        *sum++ += site.area * std::abs(change);
      }
    }
    ranks_.sum(sums);
    const double gas = speed_ * speed_ / sites_.gas_constant;
    for (int load = 0; load < std::ssize(sites_.kinds); ++load) {
      const double* const sum = &sums[Index{load} * all];
      for (int part = first; part < first + count && sum[area] > 0; ++part) {
        const double* const changes = sum + first_change + 2 * (part - first);
        error_.loads[load][part] = std::max(std::abs(changes[0]), changes[1] / 4) /
                                   (part <= SurfaceParts::temperature ? sum[area] : 1);
      }
      if (!sites_.kinds[load].is_thermal || sum[area] == 0) continue;
      const double size = std::max(2 * std::abs(sum[temperature] / sum[area] - gas),
                                   gas * std::max(variation_, negligible_.in_fields));
      consider(error_.loads[load][SurfaceParts::temperature], size, 1, Where::load, load,
               SurfaceParts::temperature);
    }
  }

  [[nodiscard]] double flux_of(int kind) const { return density_ * std::pow(speed_, 1 + kind); }

  void locate() {
    std::array<double, 4> best{};
    const auto look = [&](double change, const Vector3& at) {
      if (change > best[0]) best = {change, at[0], at[1], at[2]};
    };
    for (std::size_t i = 0; i < sites_.gas.size() && error_.where == Where::fields; ++i)
      look(squared_change_in_gas(i), sites_.gas[i].position);
    for (std::size_t i = 0; i < sites_.surfaces.size() && error_.where != Where::fields; ++i) {
      if (sites_.surfaces[i].load != error_.surface) continue;
      look(std::abs(gauged(0, i, error_.part) - gauged(1, i, error_.part)),
           sites_.surfaces[i].position);
    }
    const bool is_here = best[0] == ranks_.max(best[0]);
    const int mark = is_here ? 1 + ranks_.rank() : 0;
    if (ranks_.max(mark) != mark) best.fill(0);
    ranks_.sum(best);
    error_.position = {best[1], best[2], best[3]};
  }

  std::array<const Observation*, 2> pair_;
  const Sites& sites_;
  const Negligible& negligible_;
  const Communicator& ranks_;
  double density_ = 1;
  Vector3 drift_{};
  double speed_ = 1;  // thermal
  double variation_ = 0;
  std::array<double, 2> pressures_{};
  std::vector<OrderError> candidates_;
  OrderError error_;
};

}  // namespace

Observation Observation::view(int first, int step) const {
  Observation picked;
  for (const auto member : {&Observation::gas, &Observation::surfaces}) {
    for (Index i = Index{first} * row; i < std::ssize(this->*member); i += Index{step} * row)
      std::copy_n((this->*member).begin() + i, row, std::back_inserter(picked.*member));
  }
  return picked;
}

double variation_of(const Observation& solution, const Sites& sites, const Communicator& ranks) {
  const Negligible any{1, 1};
  return Comparison(solution, solution, sites, any, ranks).variation();
}

OrderError discrepancy(const Observation& solution, const Observation& other, const Sites& sites,
                       const Negligible& negligible, const Communicator& ranks) {
  return Comparison(solution, other, sites, negligible, ranks).measure();
}

}  // namespace rarefy
