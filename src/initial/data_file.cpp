#include "initial/data_file.hpp"

#include <fmt/format.h>

#include <fstream>

#include "io/labelled_array.hpp"
#include "support/si_units.hpp"

namespace rarefy {
void require_hdf5(const Path& path) {
  if (!std::filesystem::is_regular_file(path)) {
    throw std::runtime_error(
        "there is no such file; a relative name starts from the deck's folder");
  }
  std::string magic(3, '\0');
  std::ifstream(path, std::ios::binary).read(magic.data(), std::ssize(magic));
  if (magic == "CDF") {
    throw std::runtime_error("it is a classic netCDF file; save it with format=\"NETCDF4\"");
  }
}

namespace {

// A dataset, and where its first component goes in a row of density, velocity, and the mean,
// the internal and the translational temperature; the fractions follow.
constexpr int first_fraction = 7;
struct Column {
  LabelledArray array;
  int position;
};

std::vector<Column> columns_of(const Hdf5File& file, const Grid& grid, const GasSettings& gas) {
  const auto unit = [&gas](const char* name) { return gas.is_si ? si_units().at(name) : ""; };
  const auto missing = [](const char* name) {
    return std::runtime_error(fmt::format(
        "it has no dataset /{}; it needs /density, /temperature, and /velocity or at "
        "least one of /velocity_x, /velocity_y and /velocity_z, which may be a single 0",
        name));
  };
  std::vector<Column> columns;
  for (const auto& [name, position] :
       {std::pair("internal_temperature", 5), {"translational_temperature", 6}}) {
    if (gas.is_molecular() && file.has(name))
      columns.push_back({{file, name, grid, 0, unit(name)}, position});
  }
  const bool has_both = columns.size() == 2;
  for (const auto& [name, position] : {std::pair("density", 0), std::pair("temperature", 4)}) {
    if (has_both && position == 4) continue;
    if (!file.has(name)) throw missing(name);
    columns.push_back({{file, name, grid, 0, unit(name)}, position});
  }
  const std::size_t scalars = columns.size();
  if (file.has("velocity")) {
    columns.push_back({{file, "velocity", grid, 3, unit("velocity")}, 1});
    return columns;
  }
  for (int axis = 0; axis < 3; ++axis) {
    const std::string name = fmt::format("velocity_{}", "xyz"[axis]);
    if (file.has(name)) columns.push_back({{file, name, grid, 0, unit("velocity")}, 1 + axis});
  }
  if (columns.size() == scalars) throw missing("velocity");
  return columns;
}

}  // namespace

std::string read_data_file(const Path& path, const Grid& grid, const GasSettings& gas,
                           bool needs_fractions, Index first_point, Index count,
                           const std::function<void(Index, const MixedGaussian&)>& visit) {
  const Hdf5File file = Hdf5File::open(path);
  std::vector<Column> columns = columns_of(file, grid, gas);
  if (needs_fractions) {
    if (file.has("fraction"))
      columns.push_back(
          {{file, "fraction", grid, gas.count(), gas.is_si ? "1" : ""}, first_fraction});
    if (columns.back().position != first_fraction ||
        columns.back().array.components() != gas.count())
      throw std::runtime_error(
          fmt::format("it needs a dataset /fraction with an axis for the {} components; add that, "
                      "or give fractions beside the file",
                      gas.count()));
  }
  const auto has = [&](int position) {
    return std::ranges::count(columns, position, &Column::position) > 0;
  };
  const std::array is_given{has(5), has(6)};
  const double d = gas.first().internal_degrees;
  if (gas.is_mixture() && is_given[0] != is_given[1])
    throw std::runtime_error(
        "a mixture needs both /translational_temperature and /internal_temperature, or neither");
  std::vector<std::array<double, first_fraction + Composition::most>> rows;
  for (const auto& piece : PointDataset{"", 5}.pieces(grid, first_point, count)) {
    rows.assign(piece.points, {});
    for (const auto& [array, position] : columns) {
      const std::vector<double> values = array.read(piece);
      const int width = array.components();
      for (Index i = 0; i < piece.points; ++i)
        std::copy_n(&values[i * width], width, &rows[i][position]);
    }
    for (Index i = 0; i < piece.points; ++i) {
      std::array<double, first_fraction> whole{};
      std::copy_n(rows[i].begin(), whole.size(), whole.begin());
      auto [density, u, v, w, mean, internal, own] = whole;
      if (!is_given[1]) own = is_given[0] ? mean + d / 3 * (mean - internal) : mean;
      if (!is_given[0]) internal = is_given[1] ? mean + 3 / d * (mean - own) : mean;
      MixedGaussian gaussian{{{density, {u, v, w}, {own, own, own}}, internal}};
      if (needs_fractions)
        std::copy_n(&rows[i][first_fraction], gas.count(), gaussian.fractions.begin());
      visit(piece.first_point + i, gaussian);
    }
  }
  for (const Column& column : columns) {
    if (!column.array.doubt().empty()) return column.array.doubt();
  }
  return {};
}

}  // namespace rarefy
