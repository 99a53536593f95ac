#include "grid/interpolation.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <utility>

#include "numerics/lagrange.hpp"
#include "support/threads.hpp"

namespace rarefy {
namespace {

double origin_of(const Grid& grid, int axis) {
  if (grid.mesh) return grid.mesh->mesh->bounds()[0][axis];
  return grid.elements ? grid.elements->edges[axis].front() : 0;
}

Index element_at(const Elements& elements, int axis, double x) {
  const std::vector<double>& edges = elements.edges[axis];
  return std::upper_bound(edges.begin() + 1, edges.end() - 1, x) - edges.begin() - 1;
}

bool is_solid_at(const Grid& grid, const Vector3& x) {
  if (!grid.elements) return false;
  Index3 place{};
  for (int axis = 0; axis < grid.dimensions; ++axis)
    place[axis] = element_at(*grid.elements, axis, x[axis]);
  return grid.elements->solids[grid.elements->number(place)] >= 0;
}

// Whether the middle of each of a's elements is solid in b if and only if it is in a.
bool has_solids_of(const Grid& a, const Grid& b) {
  for (Index element = 0; a.elements && element < a.elements->size(); ++element) {
    const Index3 place = a.elements->place(element);
    Vector3 middle{};
    for (int axis = 0; axis < a.dimensions; ++axis)
      middle[axis] =
          a.elements->edges[axis][place[axis]] + a.elements->width(axis, place[axis]) / 2;
    if (is_solid_at(b, middle) != (a.elements->solids[element] >= 0)) return false;
  }
  return true;
}

double volume_of(const Grid& grid) {
  double sum = 0;
  for (Index point = 0; point < grid.size(); ++point) sum += grid.volume(point);
  return sum;
}

void add_multiple(double weight, const double* from, Index count, double* to) {
  for (Index i = 0; i < count; ++i) to[i] += weight * from[i];
}

}  // namespace

std::string domain_mismatch(const Grid& from, const Grid& to) {
  if (from.dimensions != to.dimensions)
    return fmt::format("one has {} axes, and the other {}", from.dimensions, to.dimensions);
  if (from.is_axisymmetric() != to.is_axisymmetric()) return "only one is axisymmetric";
  // Two meshes of a curved shape differ a little.
  const double slack = from.mesh || to.mesh ? 0.02 : 1e-9;
  for (int axis = 0; axis < to.dimensions; ++axis) {
    const double a = origin_of(from, axis);
    const double b = origin_of(to, axis);
    if (std::abs(a - b) + std::abs(from.length[axis] - to.length[axis]) > slack * to.length[axis]) {
      return fmt::format("{} runs from {} to {} in one, and from {} to {} in the other",
                         "xyz"[axis], a, a + from.length[axis], b, b + to.length[axis]);
    }
  }
  if (from.mesh || to.mesh) {
    const std::array volumes{volume_of(from), volume_of(to)};
    if (std::abs(volumes[0] - volumes[1]) < 2 * slack * volumes[1]) return "";
    return fmt::format("the gas has the volume {:.6g} in one, and {:.6g} in the other", volumes[0],
                       volumes[1]);
  }
  return has_solids_of(from, to) && has_solids_of(to, from) ? "" : "their solids differ";
}

Interpolation::Interpolation(const Grid& from, const Grid& to) : from_(from), to_(to) {
  for (int axis = 0; axis + 1 < to.dimensions; ++axis) {
    for (Index j = 0; j < to.points[axis]; ++j)
      in_planes_[axis].push_back(stencil(from, axis, to.coordinate(axis, j)));
  }
}

// The barycentric formula of trigonometric interpolation, whose Nyquist mode is a cosine.
Interpolation::Stencil Interpolation::stencil(const Grid& from, int axis, double x) {
  if (from.points[axis] == 1) return {0, {1}};
  if (const auto& elements = from.elements) {
    const Index element = element_at(*elements, axis, x);
    const double local = (x - elements->edges[axis][element]) / elements->width(axis, element);
    return {element * (elements->degree + 1), lagrange_values(elements->nodes, local)};
  }
  const Index n = from.points[axis];
  const double place = x / from.spacing(axis);
  if (std::abs(place - std::round(place)) < 1e-15 * (4 + place))
    return {std::lround(place) % n, {1}};
  Stencil result{0, std::vector<double>(n)};
  double sum = 0;
  for (Index j = 0; j < n; ++j) {
    const double angle =
        std::numbers::pi * (place - static_cast<double>(j)) / static_cast<double>(n);
    sum += result.weights[j] =
        (j % 2 == 0 ? 1 : -1) / (n % 2 == 0 ? std::tan(angle) : std::sin(angle));
  }
  for (double& weight : result.weights) weight /= sum;
  return result;
}

// From [outer][source points][inner] to [outer][target points][inner].
std::vector<double> Interpolation::along(int axis, const std::vector<double>& values,
                                         Index inner) const {
  const Index sources = from_.points[axis];
  const Index targets = to_.points[axis];
  std::vector<double> result(values.size() / sources * targets);
  parallel_for(std::ssize(result) / inner, 16, [&](Index i) {
    const auto& [first, weights] = in_planes_[axis][i % targets];
    for (Index j = 0; j < std::ssize(weights); ++j)
      add_multiple(weights[j], &values[(i / targets * sources + first + j) * inner], inner,
                   &result[i * inner]);
  });
  return result;
}

std::vector<double> Interpolation::planes(Index first, Index count, int width,
                                          const ReadPlane& read) const {
  std::vector<Stencil> across;
  across.reserve(count);
  const int last = std::max(0, to_.dimensions - 1);
  for (Index i = 0; i < count; ++i)
    across.push_back(stencil(from_, last, to_.coordinate(last, first + i)));
  const Index size = to_.plane_size() * width;
  std::vector<double> result(count * size);
  for (Index source = 0; source < from_.planes(); ++source) {
    std::vector<double> plane;
    for (Index i = 0; i < count; ++i) {
      const Index j = source - across[i].first;
      if (j < 0 || j >= std::ssize(across[i].weights)) continue;
      if (plane.empty()) {
        plane.resize(from_.plane_size() * width);
        read(source, plane.data());
        for (int axis = 0; axis + 1 < to_.dimensions; ++axis)
          plane = along(axis, plane, (axis == 0 ? 1 : to_.points[0]) * width);
      }
      add_multiple(across[i].weights[j], plane.data(), size, &result[i * size]);
    }
  }
  return result;
}

PointInterpolation::PointInterpolation(const Grid& from) : from_(from) {
  if (from.mesh) locator_.emplace(*from.mesh->mesh);
}

void PointInterpolation::for_each(const Vector3& position, const Slab& slab,
                                  const std::function<void(Index, double)>& visit) const {
  const auto offer = [&](Index point, double weight) {
    if (point >= slab.first_point && point < slab.first_point + slab.points) visit(point, weight);
  };
  if (locator_) {
    const Locator::Found found = locator_->nearest(position);
    Index point = found.element * from_.plane_size();
    for (const double weight : from_.mesh->reference.values(found.at)) offer(point++, weight);
    return;
  }
  const auto [x, y, z] = std::array{Interpolation::stencil(from_, 0, position[0]),
                                    Interpolation::stencil(from_, 1, position[1]),
                                    Interpolation::stencil(from_, 2, position[2])};
  for (Index k = 0; k < std::ssize(z.weights); ++k) {
    for (Index j = 0; j < std::ssize(y.weights); ++j) {
      const Index first =
          x.first + from_.points[0] * (y.first + j + from_.points[1] * (z.first + k));
      for (Index i = 0; i < std::ssize(x.weights); ++i)
        offer(first + i, z.weights[k] * y.weights[j] * x.weights[i]);
    }
  }
}

std::vector<std::pair<Index, double>> PointInterpolation::at(const Vector3& position) const {
  std::vector<std::pair<Index, double>> shares;
  for_each(position, Slab(from_, {0, from_.planes()}, 0),
           [&](Index point, double weight) { shares.emplace_back(point, weight); });
  return shares;
}

// A mesh's wall is not quite the true curve.
std::optional<Vector3> PointInterpolation::in_gas(const Vector3& position) const {
  if (locator_) {
    const bool is_near =
        locator_->nearest(position).distance <= 1e-4 * std::ranges::min(from_.lengths());
    return is_near ? std::optional(position) : std::nullopt;
  }
  constexpr double slack = 1e-12;
  for (int axis = 0; axis < from_.dimensions; ++axis) {
    if (std::abs((position[axis] - origin_of(from_, axis)) / from_.length[axis] - 0.5) >
        0.5 + slack)
      return std::nullopt;
  }
  if (!is_solid_at(from_, position)) return position;
  for (int corner = 0; corner < 1 << from_.dimensions; ++corner) {
    Vector3 beside = position;
    for (int axis = 0; axis < from_.dimensions; ++axis)
      beside[axis] += ((corner >> axis & 1) != 0 ? slack : -slack) * from_.length[axis];
    if (!is_solid_at(from_, beside)) return beside;
  }
  return std::nullopt;
}

}  // namespace rarefy
