#include "io/stored_fields.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <atomic>

#include "rarefy/error.hpp"
#include "velocity/moments.hpp"

namespace rarefy {
namespace {

template <class Member, class Owner>
StoredField moment_field(std::string name, Member Owner::*member,
                         std::vector<std::string> components = {}) {
  const int width = std::max(1, static_cast<int>(components.size()));
  return {{std::move(name), width},
          std::move(components),
          [member](const Field& c, Index point, const Frame& frame, double* row) {
            const MolecularMoments moments = c.moments(point, frame);
            if constexpr (std::is_same_v<Member, double>) {
              *row = moments.*member;
            } else {
              std::copy((moments.*member).begin(), (moments.*member).end(), row);
            }
          }};
}

template <class Member>
StoredField species_field(std::string name, int count, Member ComponentMoments::*member,
                          std::vector<std::string> components = {}) {
  const int inner = std::max(1, static_cast<int>(components.size()));
  return {{std::move(name), count * inner, inner},
          std::move(components),
          [member](const Field& c, Index point, const Frame& frame, double* row) {
            for (int s = 0; s < c.species(); ++s) {
              const Member value = c.at(point, frame).component(s).*member;
              if constexpr (std::is_same_v<Member, double>) {
                *row++ = value;
              } else {
                row = std::copy(value.begin(), value.end(), row);
              }
            }
          },
          true};
}

// The seed ties a row to its place. Tables past the eighth go into its high bits.
Checksum row_hash(const double* row, int width, std::size_t field, Index point) {
  return XXH3_64bits_withSeed(row, width * sizeof(double),
                              8 * point + field % 8 + (field / 8 << 56));
}

}  // namespace

std::vector<StoredField> macroscopic_fields(const Composition& composition) {
  std::vector<StoredField> fields{
      moment_field("density", &Moments::density),
      moment_field("velocity", &Moments::velocity, {"x", "y", "z"}),
      moment_field("temperature", &Moments::temperature),
      moment_field("stress", &Moments::stress, {"xx", "xy", "xz", "yy", "yz", "zz"}),
      moment_field("heat_flux", &Moments::heat_flux, {"x", "y", "z"})};
  if (composition.is_molecular()) {
    fields.push_back(
        moment_field("translational_temperature", &MolecularMoments::translational_temperature));
    fields.push_back(moment_field("internal_temperature", &MolecularMoments::internal_temperature));
  }
  if (const int count = composition.count(); count > 1) {
    fields.push_back(species_field("fraction", count, &ComponentMoments::fraction));
    fields.push_back(
        species_field("component_velocity", count, &ComponentMoments::velocity, {"x", "y", "z"}));
    fields.push_back(species_field("component_temperature", count, &ComponentMoments::temperature));
  }
  return fields;
}

StoredField coefficient_field(int order, const Composition& composition, int part) {
  return {{composition.prefix(part) + "coefficients", basis_size(order)},
          {},
          [part](const Field& c, Index point, const Frame& /*frame*/, double* row) {
            std::copy_n(c.row(point, part), c.size(), row);
          }};
}

const std::vector<StressView>& stress_views() {
  static const std::vector<StressView> views{{"stress_xx", {0}},
                                             {"stress_xy", {1}},
                                             {"stress_xz", {2}},
                                             {"stress_yy", {3}},
                                             {"stress_yz", {4}},
                                             {"stress_zz", {5}},
                                             {"stress_tensor", {0, 1, 2, 1, 3, 4, 2, 4, 5}}};
  return views;
}

std::vector<Table> field_tables(const Domain& domain, const Field& c, const Frame& frame,
                                bool coefficients, double gas_constant) {
  std::vector<StoredField> fields = macroscopic_fields(c.composition());
  for (int part = 0; part < c.parts() && coefficients; ++part)
    fields.push_back(coefficient_field(c.order(), c.composition(), part));
  std::vector<Table> tables;
  tables.reserve(fields.size());
  for (const StoredField& field : fields) {
    const double unit = field.name.ends_with("temperature") ? gas_constant : 1;
    tables.push_back(
        {{field.name, field.width, field.inner},
         domain.grid,
         domain.slab.first_point,
         domain.slab.points,
         [&c, frame, unit, width = field.width, fill = field.fill](Index point, double* row) {
           fill(c, point, frame, row);
           for (int i = 0; i < width && unit != 1; ++i) row[i] /= unit;
         }});
  }
  return tables;
}

Table array_table(const Communicator& ranks, const std::string& name, Index size) {
  constexpr int width = 8;
  const auto rows = static_cast<Index>(ranks.wrapping_sum(size / width));
  return {{name, width}, {1, {rows, 1, 1}}, ranks.sum_before(size / width), size / width};
}

Checksum checksum_of(const std::vector<Table>& tables, const Communicator& ranks) {
  std::atomic<Checksum> total = 0;
  for (std::size_t i = 0; i < tables.size(); ++i) {
    const Table& table = tables[i];
    parallel_ranges(table.count, 256, [&](Index first, Index last) {
      std::vector<double> row(table.width);
      Checksum sum = 0;
      for (Index index = first; index < last; ++index) {
        table.fill(index, row.data());
        sum += row_hash(row.data(), table.width, i, table.first + index);
      }
      total += sum;
    });
  }
  return ranks.wrapping_sum(total);
}

void read_verified(const Path& path, const std::vector<Table>& tables, const Communicator& ranks,
                   Checksum expected) {
  Checksum sum = 0;
  ranks.together([&] {
    const Hdf5File file = Hdf5File::open(path);
    for (std::size_t i = 0; i < tables.size(); ++i) {
      const Table& table = tables[i];
      table.read(file, table.grid, table.first, table.count, [&](Index point, const double* row) {
        sum += row_hash(row, table.width, i, point);
        if (table.keep) table.keep(point - table.first, row);
      });
    }
  });
  if (!ranks.all(ranks.wrapping_sum(sum) == expected)) {
    throw RunError(
        fmt::format("the data in {} does not match its checksum; check the disk and its free space",
                    path.string()));
  }
}

}  // namespace rarefy
