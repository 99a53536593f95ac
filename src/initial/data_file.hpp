#pragma once

#include <functional>
#include <string>

#include "deck/component_formulas.hpp"
#include "deck/settings.hpp"
#include "io/files.hpp"
#include "velocity/gaussian.hpp"

namespace rarefy {

/// Throws a std::runtime_error if there is no such file, or if it is classic netCDF.
void require_hdf5(const Path& path);

/// Calls visit(point, Maxwellian) for a range of points, from the density, velocity and temperature
/// in an HDF5 or netCDF-4 file, which for an SI deck are converted from their units. Returns a
/// warning, which may be empty. Throws a std::runtime_error that says what to mend.
std::string read_data_file(const Path& path, const Grid& grid, const GasSettings& gas,
                           bool needs_fractions, Index first_point, Index count,
                           const std::function<void(Index, const MixedGaussian&)>& visit);

}  // namespace rarefy
