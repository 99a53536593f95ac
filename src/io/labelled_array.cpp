#include "io/labelled_array.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "deck/text.hpp"

namespace rarefy {
namespace {

// "x", "X", "nx" and "dim_x" all name the axis 0; -1 for any other name.
int axis_named(const std::string& label) {
  const std::string name = lower_case(label.substr(label.rfind('/') + 1));
  for (int axis = 0; axis < 3; ++axis) {
    const std::string letter(1, "xyz"[axis]);
    if (name == letter || name == 'n' + letter || name.ends_with('_' + letter) ||
        name.starts_with(letter + '_')) {
      return axis;
    }
  }
  return -1;
}

}  // namespace

LabelledArray::LabelledArray(const Hdf5File& file, std::string name, const Grid& grid,
                             int most_components, const std::string& unit)
    : file_(file),
      name_(std::move(name)),
      grid_(grid),
      shape_(file.shape(name_)),
      most_components_(most_components),
      is_si_(!unit.empty()) {
  to_si_ = conversion(name_, unit);
  identify_axes();
  read_packing();
}

UnitConversion LabelledArray::conversion(const std::string& name, const std::string& unit) {
  const std::string stored = trimmed(file_.text_of(name, "units"));
  const std::string path = name.starts_with('/') ? name : '/' + name;
  if (stored.empty()) return {};
  if (is_si_) {
    try {
      return UnitConversion::between(stored, unit);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(fmt::format("in {}, {}", path, error.what()));
    }
  }
  const std::array plain{"1", "-", "none", "dimensionless", "nondimensional", "unitless"};
  if (doubt_.empty() && std::ranges::count(plain, lower_case(stored)) == 0) {
    doubt_ = fmt::format(
        "{} is in {}, but this deck has no units, so its numbers are taken as they stand. For SI "
        "units give gas.species, or gas.molecular_mass",
        path, excerpt(stored));
  }
  return {};
}

bool LabelledArray::fits(const std::vector<int>& roles) const {
  for (std::size_t i = 0; i < shape_.size(); ++i) {
    if (shape_[i] == 1) continue;
    if (roles[i] == no_axis || std::count(roles.begin(), roles.end(), roles[i]) > 1) return false;
    const bool right = roles[i] == component_axis ? shape_[i] > 0 && shape_[i] <= most_components_
                                                  : shape_[i] == grid_.points[roles[i]];
    if (!right) return false;
  }
  return true;
}

void LabelledArray::identify_axes() {
  const std::vector<Hdf5File::AxisName> names = file_.axis_names(name_);
  std::vector<int> named;
  named.reserve(names.size());
  for (const auto& axis : names) named.push_back(axis_named(axis.label));

  // Unnamed axes take the roles that are left, in stored order: all of them, or those not of
  // length 1.
  const auto assign = [&](bool squeeze, bool with_components) {
    std::vector<int> free;
    for (int axis = std::max(1, grid_.dimensions) - 1; axis >= 0; --axis) {
      const bool taken = std::count(named.begin(), named.end(), axis) > 0;
      if (!taken && !(squeeze && grid_.points[axis] == 1)) free.push_back(axis);
    }
    if (with_components) free.push_back(component_axis);
    std::vector<int> roles = named;
    std::size_t used = 0;
    for (std::size_t i = 0; i < roles.size(); ++i) {
      if (roles[i] >= 0) continue;
      const bool skipped = squeeze && shape_[i] == 1;
      roles[i] = !skipped && used < free.size() ? free[used++] : no_axis;
    }
    const bool complete = used == 0 || used == free.size();
    return complete && fits(roles) ? std::optional(roles) : std::nullopt;
  };
  std::optional<std::vector<int>> roles;
  for (const bool with_components : {most_components_ > 0, false}) {
    for (const bool squeeze : {false, true}) {
      if (!roles) roles = assign(squeeze, with_components);
    }
  }
  if (!roles) {  // named axes, of which the one left over holds the components
    roles = named;
    for (std::size_t i = 0; i < shape_.size(); ++i) {
      if (named[i] < 0) (*roles)[i] = shape_[i] == 1 ? no_axis : component_axis;
    }
  }
  if (!fits(*roles)) {
    const bool labelled = std::any_of(named.begin(), named.end(), [](int i) { return i >= 0; });
    std::vector<std::string> labels;
    labels.reserve(names.size());
    for (const auto& axis : names) labels.push_back(axis.label.substr(axis.label.rfind('/') + 1));
    throw std::runtime_error(fmt::format(
        "/{} has the shape ({}){}, but this grid needs ({}): the axes are stored as [z][y][x], "
        "unless they are named x, y and z",
        name_, fmt::join(shape_, ", "),
        labelled ? fmt::format(" along ({})", fmt::join(labels, ", ")) : "",
        fmt::join(PointDataset{name_, std::max(1, most_components_)}.shape(grid_), ", ")));
  }
  roles_ = *roles;
  for (std::size_t i = 0; i < shape_.size(); ++i) {
    if (roles_[i] == component_axis) components_ = static_cast<int>(shape_[i]);
    if (roles_[i] < component_axis && shape_[i] > 1 && names[i].has_coordinates)
      check_coordinates(i, names[i].label);
  }
}

void LabelledArray::check_coordinates(std::size_t stored_axis, const std::string& scale) {
  const int axis = roles_[stored_axis];
  std::vector<double> stored = file_.read_array<double>(scale);
  if (std::ssize(stored) != shape_[stored_axis]) return;
  const auto packing = [&](const char* attribute, double otherwise) {
    const std::vector<double> values = file_.numbers_of(scale, attribute);
    return values.empty() ? otherwise : values[0];
  };
  const UnitConversion unpacked{packing("scale_factor", 1), packing("add_offset", 0)};
  const UnitConversion to_metres = conversion(scale, "m");
  for (double& place : stored) place = to_metres(unpacked(place));
  descending_[axis] = stored.front() > stored.back();
  if (descending_[axis]) std::reverse(stored.begin(), stored.end());
  for (Index j = 0; j < std::ssize(stored) && doubt_.empty(); ++j) {
    if (std::abs(stored[j] - grid_.coordinate(axis, j)) <= 1e-5 * grid_.length[axis]) continue;
    doubt_ = fmt::format(
        "point {} has {} = {:.6g} in the file and {:.6g} on the grid. The values are taken point "
        "for point; make the coordinates agree",
        j, "xyz"[axis], stored[j], grid_.coordinate(axis, j));
  }
}

void LabelledArray::read_packing() {
  const auto numbers = [&](const char* attribute) { return file_.numbers_of(name_, attribute); };
  for (const double value : numbers("scale_factor")) scale_factor_ = value;
  for (const double value : numbers("add_offset")) add_offset_ = value;
  missing_ = numbers("_FillValue");
  // netCDF leaves its default fill value wherever nothing was written, and sets no attribute.
  if (const auto fill = file_.fill_value(name_); missing_.empty() && fill &&
                                                 std::abs(*fill) > 255 &&
                                                 file_.has_attribute("/", "_NCProperties")) {
    missing_.push_back(*fill);
  }
  for (const double value : numbers("missing_value")) missing_.push_back(value);
  if (const auto range = numbers("valid_range"); range.size() == 2) valid_ = {range[0], range[1]};
  for (const double value : numbers("valid_min")) valid_[0] = value;
  for (const double value : numbers("valid_max")) valid_[1] = value;
  if (lower_case(file_.text_of(name_, "_Unsigned")) == "true")
    wrap_ = std::ldexp(1, 8 * file_.value_bytes(name_));
}

double LabelledArray::unpack(double stored, Index point) const {
  // The marker of single-precision data may be stored in double precision.
  const auto is_stored = [stored](double marker) {
    return stored == marker || stored == static_cast<double>(static_cast<float>(marker));
  };
  const double value = stored < 0 ? stored + wrap_ : stored;
  if (std::any_of(missing_.begin(), missing_.end(), is_stored) || value < valid_[0] ||
      value > valid_[1]) {
    throw std::runtime_error(
        fmt::format("/{} has no value{}: {:g} marks it as missing, by _FillValue, missing_value or "
                    "valid_range. Fill the gaps first",
                    name_, grid_.describe(point), stored));
  }
  return to_si_(value * scale_factor_ + add_offset_);
}

std::vector<double> LabelledArray::read(const PointDataset::Piece& piece) const {
  std::array<Index, 3> count{1, 1, 1};
  std::array<Index, 3> start{};
  const int axes = std::max(1, grid_.dimensions);
  for (int axis = 0; axis < axes; ++axis) {
    start[axis] = piece.box.start[axes - 1 - axis];
    count[axis] = piece.box.count[axes - 1 - axis];
  }

  Box box{Shape(shape_.size()), shape_};
  std::array<Index, 4> strides{};
  Index size = 1;
  Index origin = 0;
  for (std::size_t i = shape_.size(); i-- > 0; size *= box.count[i]) {
    const int role = roles_[i];
    if (shape_[i] == 1) continue;
    strides[role] = size;
    if (role == component_axis) continue;
    box.count[i] = count[role];
    box.start[i] = descending_[role] ? shape_[i] - start[role] - count[role] : start[role];
    if (!descending_[role]) continue;
    origin += (count[role] - 1) * size;
    strides[role] = -size;
  }
  std::vector<double> stored(size);
  if (shape_.empty()) {
    stored = file_.read_array<double>(name_);
    if (stored.empty()) throw std::runtime_error(fmt::format("/{} is empty", name_));
  } else {
    file_.read_box(name_, box, stored.data());
  }

  std::vector<double> values;
  values.reserve(piece.points * components_);
  for (Index i = 0; i < piece.points; ++i) {
    const Index at = origin + i % count[0] * strides[0] + i / count[0] % count[1] * strides[1] +
                     i / (count[0] * count[1]) * strides[2];
    for (int part = 0; part < components_; ++part)
      values.push_back(unpack(stored[at + part * strides[component_axis]], piece.first_point + i));
  }
  return values;
}

}  // namespace rarefy
