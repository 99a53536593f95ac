#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "grid/domain.hpp"
#include "grid/field.hpp"
#include "io/point_dataset.hpp"

namespace rarefy {

/// A dataset of a snapshot, and how its row follows from a point's coefficients.
struct StoredField : PointDataset {
  std::vector<std::string> components;  ///< names along the last axis, of macroscopic fields
  std::function<void(const double* c, int order, const Frame& frame, double* row)> fill;
};

/// Density, velocity, temperature, stress and heat flux.
const std::vector<StoredField>& macroscopic_fields();
StoredField coefficient_field(int order);
/// The macroscopic fields, and last the coefficients if they are wanted.
std::vector<StoredField> stored_fields(int order, bool coefficients);

/// Entries of /stress under a name of their own. ParaView would label the six in another order.
struct StressView {
  std::string name;
  std::vector<int> entries;
};
/// Each component, and the whole tensor by rows.
const std::vector<StressView>& stress_views();

/// The sum of a hash of every row of every field, so any split into ranks gives the same.
using Checksum = std::uint64_t;

/// Of the fields as they would be stored. Collective.
Checksum checksum_of(const std::vector<StoredField>& fields, const Domain& domain, const Field& c,
                     const Frame& frame);

/// Reads the fields from a file, and throws a RunError on all ranks unless they have this checksum.
/// The last one goes to `into`, unless that is null. Each rank reads on its own, so that damage
/// which only one of them meets cannot hang the others. Collective.
void read_verified(const Path& path, const std::vector<StoredField>& fields, const Domain& domain,
                   Checksum expected, Field* into);

}  // namespace rarefy
