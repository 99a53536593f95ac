#include "io/point_dataset.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <stdexcept>

#include "grid/interpolation.hpp"

namespace rarefy {
namespace {

constexpr Index piece_doubles = Index{1} << 20;

}  // namespace

Shape PointDataset::shape(const Grid& grid) const {
  Shape sides(grid.points.rend() - std::max(1, grid.dimensions), grid.points.rend());
  if (grid.mesh) sides = {grid.size()};
  if (width > 1) sides.push_back(width / inner);
  if (inner > 1) sides.push_back(inner);
  return sides;
}

// Each piece is as many whole planes as fit; failing that rows, failing that points.
std::vector<PointDataset::Piece> PointDataset::pieces(const Grid& grid, Index first_point,
                                                      Index points) const {
  const Shape sides = shape(grid);
  const Index end = first_point + points;
  std::vector<Piece> list;
  for (Index point = first_point; point < end; point += list.back().points) {
    const Index room = std::min(end - point, std::max<Index>(1, piece_doubles / width));
    Piece piece{point, 0, {Shape(sides.size()), sides}};
    Index unit = grid.size();
    for (int axis = 0; piece.points == 0; ++axis) {
      unit /= sides[axis];
      const Index start = piece.box.start[axis] = point / unit % sides[axis];
      const Index units = point % unit == 0 ? std::min(room / unit, sides[axis] - start) : 0;
      piece.box.count[axis] = std::max<Index>(1, units);
      piece.points = units * unit;
    }
    list.push_back(piece);
  }
  return list;
}

// Neighbours in the list are neighbours in space, so a batch needs only a range of the source.
void PointDataset::interpolate_pointwise(const Hdf5File& file, const Grid& stored, const Grid& grid,
                                         Index first_point, Index points,
                                         const std::function<void(Index, const double*)>& visit,
                                         const std::function<Vector3(Vector3)>& map) const {
  constexpr Index batch = 1 << 14;
  const PointInterpolation interpolation(stored);
  for (Index start = first_point; start < first_point + points; start += batch) {
    std::vector<std::vector<std::pair<Index, double>>> shares(
        std::min(batch, first_point + points - start));
    Index low = stored.size();
    Index high = 0;
    for (Index i = 0; i < std::ssize(shares); ++i) {
      shares[i] = interpolation.at(map(grid.position(start + i)));
      low = std::min(low, shares[i].front().first);
      high = std::max(high, shares[i].back().first + 1);
    }
    std::vector<double> source((high - low) * width);
    read(file, stored, low, high - low, [&](Index point, const double* row) {
      std::copy_n(row, width, &source[(point - low) * width]);
    });
    for (Index i = 0; i < std::ssize(shares); ++i) {
      std::vector<double> row(width);
      for (const auto& [point, weight] : shares[i]) {
        for (int j = 0; j < width && !grid.is_solid(start + i); ++j)
          row[j] += weight * source[(point - low) * width + j];
      }
      visit(start + i, row.data());
    }
  }
}

// A Fourier source is read once for each batch of planes, so the batches are large.
void PointDataset::interpolate(const Hdf5File& file, const Grid& stored, const Grid& grid,
                               Index first_point, Index points,
                               const std::function<void(Index, const double*)>& visit) const {
  if (have_same_points(stored, grid)) return read(file, grid, first_point, points, visit);
  if (stored.mesh || grid.mesh)
    return interpolate_pointwise(file, stored, grid, first_point, points, visit);
  const Interpolation interpolation(stored, grid);
  const auto read_plane = [&](Index plane, double* rows) {
    const Index first = plane * stored.plane_size();
    read(file, stored, first, stored.plane_size(), [&](Index point, const double* row) {
      std::copy_n(row, width, rows + (point - first) * width);
    });
  };
  const Index size = grid.plane_size();
  const Index end = first_point + points;
  const Index batch = divide_up(16 * piece_doubles, size * width + stored.planes());
  for (Index point = first_point; point < end;) {
    const Index plane = point / size;
    const Index count = std::min(batch, divide_up(end, size) - plane);
    const std::vector<double> rows = interpolation.planes(plane, count, width, read_plane);
    for (; point < std::min(end, (plane + count) * size); ++point)
      visit(point, &rows[(point - plane * size) * width]);
  }
}

void PointDataset::read(const Hdf5File& file, const Grid& grid, Index first_point, Index points,
                        const std::function<void(Index, const double*)>& visit) const {
  if (const Shape stored = file.shape(name); stored != shape(grid)) {
    throw std::runtime_error(fmt::format(
        "/{} has the shape ({}), but this grid needs ({}): the axes are stored as [z][y][x]", name,
        fmt::join(stored, ", "), fmt::join(shape(grid), ", ")));
  }
  std::vector<double> rows;
  for (const Piece& piece : pieces(grid, first_point, points)) {
    rows.resize(piece.points * width);
    file.read_box(name, piece.box, rows.data());
    for (Index i = 0; i < piece.points; ++i) visit(piece.first_point + i, &rows[i * width]);
  }
}

}  // namespace rarefy
