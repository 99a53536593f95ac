#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "grid/domain.hpp"
#include "io/point_dataset.hpp"
#include "solver/state.hpp"

namespace rarefy {

/// A dataset of a snapshot, and how its row follows from a point's coefficients.
struct StoredField : PointDataset {
  std::vector<std::string> components;  ///< names along the last axis, of macroscopic fields
  std::function<void(const Field& c, Index point, const Frame& frame, double* row)> fill;
  bool is_by_species = false;  ///< whether a row has an equal share for each in turn

  /// The name of one species' share as a dataset of its own.
  [[nodiscard]] std::string view_of(int species) const {
    return name + '_' + std::to_string(species);
  }
};

/// Density, velocity, temperature, stress and heat flux; a molecular gas's two temperatures; and
/// the fraction, velocity and temperature of each species of a mixture.
std::vector<StoredField> macroscopic_fields(const Composition& composition);
/// Of a part of a Field.
StoredField coefficient_field(int order, const Composition& composition, int part);

/// Entries of /stress under a name of their own. ParaView would label the six in another order.
struct StressView {
  std::string name;
  std::vector<int> entries;
};
/// Each component, and the whole tensor by rows.
const std::vector<StressView>& stress_views();

/// A dataset whose rows are spread over the ranks.
struct Table : PointDataset {
  Grid grid;        ///< the rows, as its points
  Index first = 0;  ///< of this rank's
  Index count = 0;
  /// For writing: makes a row. It is called on several threads.
  std::function<void(Index index, double* row)> fill{};
  /// For reading, if the rows are wanted.
  std::function<void(Index index, const double* row)> keep{};
};

/// The macroscopic fields, and last the coefficients of each part if they are wanted. They fill
/// their rows from `c`, which must outlive them.
std::vector<Table> field_tables(const Domain& domain, const Field& c, const Frame& frame,
                                bool coefficients, double gas_constant = 1);
/// Rows of 8 numbers, of which this rank has `size` after those of the ranks before. Collective.
Table array_table(const Communicator& ranks, const std::string& name, Index size);

/// The sum of a hash of every row of every table, so any split into ranks gives the same.
using Checksum = std::uint64_t;

/// Of the tables as they would be stored. Collective.
Checksum checksum_of(const std::vector<Table>& tables, const Communicator& ranks);

/// Reads the tables from a file, and throws a RunError on all ranks unless they have this checksum.
/// Each rank reads on its own, so that damage which only one of them meets cannot hang the others.
/// Collective.
void read_verified(const Path& path, const std::vector<Table>& tables, const Communicator& ranks,
                   Checksum expected);

}  // namespace rarefy
