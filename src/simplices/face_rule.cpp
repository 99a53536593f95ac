// The conditions on the sides of a mesh. Their landmarks are sought along the axes, so on a slanted
// side those are found exactly that depend on no more than its main axes.
#include "numerics/piecewise_rule.hpp"
#include "numerics/root.hpp"
#include "simplices/mesh_region.hpp"

namespace rarefy {
namespace {

class FaceRule {
 public:
  using Sample = SideConditions::Sample;

  FaceRule(const MeshRegion& region, Index side, double time, int species)
      : region_(region),
        surface_(region.surfaces[region.mesh.sides[side].surface]),
        face_(region.mesh.face(side)),
        inward_(-region.mesh.outward(side)),
        time_(time),
        species_(species) {
    if (face_.dimensions == 1) return;
    const Vector3 normal = face_.local_area({1.0 / 3, 1.0 / 3, 1.0 / 3});
    const auto across = static_cast<int>(
        std::ranges::max_element(normal, {}, [](double x) { return x * x; }) - normal.begin());
    inner_ = (across + 1) % 3;
    outer_ = (across + 2) % 3;
  }

  [[nodiscard]] std::vector<Sample> samples() const {
    std::vector<Sample> list;
    const auto add = [&](const Barycentric& at, double weight) {
      Sample& sample = list.emplace_back(sample_at(at));
      sample.weight *= weight;
      sample.basis = region_.reference.side_rule.values(at);
    };
    if (face_.dimensions == 1) {
      for_line({1, 0}, {0, 1}, 1e-10, add);
    } else if (is_smooth()) {
      static const SimplexRule rule = simplex_rule(2, 10);
      for (std::size_t i = 0; i < rule.points.size(); ++i) add(rule.points[i], rule.weights[i]);
    } else {
      const auto integrals = [&](double level) {
        std::vector<double> sums(Conditions::keys.size());
        for_level(level, 1, [&](const Barycentric& at, double weight) {
          const Conditions::Values values = sample_at(at).values;
          for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += weight * values[k];
        });
        return sums;
      };
      for (const Node& node : piecewise_rule(levels(), integrals, 1e-5))
        for_level(node.at, node.weight, add);
    }
    return list;
  }

  /// Between its first landmark and its last, if it has any.
  [[nodiscard]] std::optional<Barycentric> feature() const {
    std::array<Barycentric, 2> ends{{{1, 0}, {0, 1}}};
    if (face_.dimensions == 2) {
      const std::vector<double> found = levels();
      ends = ends_at((found[1] + found.end()[-2]) / 2);
    }
    const std::vector<double> breaks = breaks_between(ends[0], ends[1]);
    if (breaks.size() == 2) return std::nullopt;
    return between(ends[0], ends[1], (breaks[1] + breaks.end()[-2]) / 2);
  }

  [[nodiscard]] Vector3 position(const Barycentric& at) const { return face_.position(at); }
  [[nodiscard]] Vector3 normal(const Barycentric& at) const {
    return scaled(inward_, unit_along(face_.local_area(at)));
  }

 private:
  static Barycentric between(Barycentric from, const Barycentric& to, double share) {
    for (std::size_t c = 0; c < from.size(); ++c) from[c] += share * (to[c] - from[c]);
    return from;
  }

  [[nodiscard]] Sample sample_at(const Barycentric& at) const {
    return {length_of(face_.local_area(at)) * region_.mesh.girth(position(at)),
            SideConditions::values_of(surface_, species_, position(at), normal(at), time_),
            {}};
  }

  // As shares of the way, with both ends.
  [[nodiscard]] std::vector<double> breaks_between(const Barycentric& from,
                                                   const Barycentric& to) const {
    const std::array ends{position(from), position(to)};
    std::vector<double> breaks{0, 1};
    for (int axis = 0; axis < region_.dimensions; ++axis) {
      const double rise = ends[1][axis] - ends[0][axis];
      if (std::abs(rise) < 1e-9 * face_.longest_edge()) continue;
      const int lower = rise > 0 ? 0 : 1;
      for (const Landmark& landmark :
           surface_.landmarks(axis, ends[lower], time_, ends[1 - lower][axis], 8))
        breaks.push_back(root_of_falling(
            [&](double t) { return (landmark.at - position(between(from, to, t))[axis]) / rise; },
            0, 1));
    }
    std::ranges::sort(breaks);
    return breaks;
  }

  template <class Visit>
  void for_line(const Barycentric& from, const Barycentric& to, double tolerance,
                const Visit& visit) const {
    const auto functions = [&](double t) {
      const Conditions::Values values = sample_at(between(from, to, t)).values;
      return std::vector(values.begin(), values.end());
    };
    for (const Node& node : piecewise_rule(breaks_between(from, to), functions, tolerance))
      visit(between(from, to, node.at), node.weight);
  }

  // A triangle is cut into lines along its inner axis, each at a level of its outer one.
  [[nodiscard]] std::array<Barycentric, 2> ends_at(double level) const {
    std::array corners{0, 1, 2};
    std::ranges::sort(corners, {}, [&](int c) { return face_.nodes[c][outer_]; });
    const auto on_edge = [&](int a, int b) {
      const double low = face_.nodes[a][outer_];
      Barycentric at{};
      at[b] = face_.nodes[b][outer_] > low ? (level - low) / (face_.nodes[b][outer_] - low) : 0;
      at[a] = 1 - at[b];
      return at;
    };
    const int upper = level < face_.nodes[corners[1]][outer_] ? 1 : 2;
    return {on_edge(corners[0], corners[2]), on_edge(corners[upper - 1], corners[upper])};
  }

  template <class Visit>
  void for_level(double level, double weight, const Visit& visit) const {
    const auto [from, to] = ends_at(level);
    double length = 0;
    for (int c = 0; c < 3; ++c) length += (to[c] - from[c]) * face_.nodes[c][inner_];
    const Vector3 twice = cross(shifted(face_.nodes[1], -1, face_.nodes[0]),
                                shifted(face_.nodes[2], -1, face_.nodes[0]));
    const double share = weight * std::abs(2 * length / twice[3 - inner_ - outer_]);
    for_line(from, to, 1e-7,
             [&](const Barycentric& at, double along) { visit(at, share * along); });
  }

  // Those of the vertices, and of the landmarks. A round port is tallest on the line through its
  // centre, which is a landmark of any line along the inner axis.
  [[nodiscard]] std::vector<double> levels() const {
    std::vector<double> found{face_.nodes[0][outer_], face_.nodes[1][outer_],
                              face_.nodes[2][outer_]};
    const auto [left, right] =
        std::minmax({face_.nodes[0][inner_], face_.nodes[1][inner_], face_.nodes[2][inner_]});
    const double top = std::ranges::max(found);
    Vector3 start = face_.centre();
    start[outer_] = std::ranges::min(found);
    start[inner_] = left;
    std::vector<Landmark> lines = surface_.landmarks(inner_, start, time_, right, 8);
    lines.insert(lines.end(), {{left, false}, {right, false}});
    for (const Landmark& line : lines) {
      start[inner_] = line.at;
      for (const Landmark& landmark : surface_.landmarks(outer_, start, time_, top, 8))
        found.push_back(landmark.at);
    }
    std::ranges::sort(found);
    return found;
  }

  [[nodiscard]] bool is_smooth() const {
    const std::vector<double> found = levels();
    for (const double level : {(found[0] + found[1]) / 2, found[1], (found[1] + found[2]) / 2}) {
      const auto [from, to] = ends_at(level);
      if (found.size() > 3 || breaks_between(from, to).size() > 2) return false;
    }
    return true;
  }

  const MeshRegion& region_;
  const Surface& surface_;
  CurvedSimplex face_;
  int inward_;
  double time_;
  int species_;
  int inner_ = 0;
  int outer_ = 1;
};

}  // namespace

SideConditions MeshRegion::conditions_on(Index wall, double time, int species) const {
  if (const auto known = fitted_.find({wall, species}); known != fitted_.end())
    return known->second;
  const Surface& surface = surfaces[wall_surfaces[wall]];
  SideConditions conditions(surface, species, sites_on(wall), time,
                            [&] { return FaceRule(*this, walls[wall], time, species).samples(); });
  if (surface.varies_in_space && !surface.varies)
    fitted_.emplace(std::pair(wall, species), conditions);
  return conditions;
}

std::vector<SurfaceSite> MeshRegion::telling_sites(int surface) const {
  const std::vector<Index> own = walls_of(surface);
  std::vector<SurfaceSite> sites;
  for (std::size_t i = 0; i < own.size(); ++i) {
    SurfaceSite site = sites_on(own[i])[0];
    const FaceRule rule(*this, walls[own[i]], 0, 0);
    const std::optional<Barycentric> feature = sites.size() < 12 ? rule.feature() : std::nullopt;
    if (feature)
      std::tie(site.position, site.normal) =
          std::pair(rule.position(*feature), rule.normal(*feature));
    if (feature || i % (1 + own.size() / 4) == own.size() / 8) sites.push_back(site);
  }
  return sites;
}

}  // namespace rarefy
