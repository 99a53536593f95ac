#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "io/point_dataset.hpp"
#include "support/unit_conversion.hpp"

namespace rarefy {

/// A dataset that a user's program wrote, seen as values on a grid. It follows the conventions of
/// netCDF: named axes in any order, coordinates, units, packed values and missing ones. Without
/// names the axes are [z][y][x][component]. An axis that is absent or has length 1 is repeated over
/// the grid. A failure throws a std::runtime_error that says what to mend.
class LabelledArray {
 public:
  /// `file` must outlive it. It may have up to `most_components` on an axis of their own, or 0.
  /// `unit` is the SI unit that is wanted, or empty for a deck without units.
  LabelledArray(const Hdf5File& file, std::string name, const Grid& grid, int most_components,
                const std::string& unit);

  [[nodiscard]] int components() const { return components_; }
  /// Why the values may not be what was meant, by their coordinates or their unit; or empty.
  [[nodiscard]] const std::string& doubt() const { return doubt_; }

  /// The values of a piece of the grid, as [point][component].
  [[nodiscard]] std::vector<double> read(const PointDataset::Piece& piece) const;

 private:
  static constexpr int component_axis = 3;
  static constexpr int no_axis = 4;

  void identify_axes();
  [[nodiscard]] bool fits(const std::vector<int>& roles) const;
  void check_coordinates(std::size_t stored_axis, const std::string& scale);
  void read_packing();
  [[nodiscard]] UnitConversion conversion(const std::string& name, const std::string& unit);
  [[nodiscard]] double unpack(double stored, Index point) const;

  const Hdf5File& file_;
  std::string name_;
  Grid grid_;
  Shape shape_;
  std::vector<int> roles_;  // for each stored axis: 0 to 2, component_axis or no_axis
  std::array<bool, 3> descending_{};
  int components_ = 1;
  std::string doubt_;
  int most_components_;
  bool is_si_;
  UnitConversion to_si_;
  double scale_factor_ = 1;
  double add_offset_ = 0;
  double wrap_ = 0;  // added to a negative value that stands for an unsigned one
  std::vector<double> missing_;
  std::array<double, 2> valid_{-HUGE_VAL, HUGE_VAL};
};

}  // namespace rarefy
