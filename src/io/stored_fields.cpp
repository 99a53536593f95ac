#include "io/stored_fields.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <atomic>

#include "rarefy/error.hpp"
#include "velocity/moments.hpp"

namespace rarefy {
namespace {

template <class Member>
StoredField moment_field(std::string name, Member Moments::*member,
                         std::vector<std::string> components = {}) {
  const int width = std::max(1, static_cast<int>(components.size()));
  return {{std::move(name), width},
          std::move(components),
          [member](const double* c, int order, const Frame& frame, double* row) {
            const Moments moments = moments_of(c, order, frame);
            if constexpr (std::is_same_v<Member, double>) {
              *row = moments.*member;
            } else {
              std::copy((moments.*member).begin(), (moments.*member).end(), row);
            }
          }};
}

// The seed ties a row to its place.
Checksum row_hash(const double* row, int width, std::size_t field, Index point) {
  return XXH3_64bits_withSeed(row, width * sizeof(double), 8 * point + field);
}

}  // namespace

const std::vector<StoredField>& macroscopic_fields() {
  static const std::vector<StoredField> fields{
      moment_field("density", &Moments::density),
      moment_field("velocity", &Moments::velocity, {"x", "y", "z"}),
      moment_field("temperature", &Moments::temperature),
      moment_field("stress", &Moments::stress, {"xx", "xy", "xz", "yy", "yz", "zz"}),
      moment_field("heat_flux", &Moments::heat_flux, {"x", "y", "z"})};
  return fields;
}

StoredField coefficient_field(int order) {
  return {{"coefficients", basis_size(order)},
          {},
          [](const double* c, int stored_order, const Frame& /*frame*/, double* row) {
            std::copy_n(c, basis_size(stored_order), row);
          }};
}

std::vector<StoredField> stored_fields(int order, bool coefficients) {
  std::vector<StoredField> fields = macroscopic_fields();
  if (coefficients) fields.push_back(coefficient_field(order));
  return fields;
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

Checksum checksum_of(const std::vector<StoredField>& fields, const Domain& domain, const Field& c,
                     const Frame& frame) {
  std::atomic<Checksum> total = 0;
  parallel_ranges(c.points(), 64, [&](Index first, Index last) {
    std::vector<double> row(c.size());
    Checksum sum = 0;
    for (Index point = first; point < last; ++point) {
      for (std::size_t i = 0; i < fields.size(); ++i) {
        fields[i].fill(c.row(point), c.order(), frame, row.data());
        sum += row_hash(row.data(), fields[i].width, i, domain.slab.first_point + point);
      }
    }
    total += sum;
  });
  return domain.ranks.wrapping_sum(total);
}

void read_verified(const Path& path, const std::vector<StoredField>& fields, const Domain& domain,
                   Checksum expected, Field* into) {
  const Slab& slab = domain.slab;
  Checksum sum = 0;
  domain.ranks.together([&] {
    const Hdf5File file = Hdf5File::open(path);
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const bool keep = into != nullptr && i + 1 == fields.size();
      fields[i].read(file, domain.grid, slab.first_point, slab.points,
                     [&](Index point, const double* row) {
                       sum += row_hash(row, fields[i].width, i, point);
                       if (keep)
                         std::copy_n(row, fields[i].width, into->row(point - slab.first_point));
                     });
    }
  });
  if (!domain.ranks.all(domain.ranks.wrapping_sum(sum) == expected)) {
    throw RunError(
        fmt::format("the data in {} does not match its checksum; check the disk and its free space",
                    path.string()));
  }
}

}  // namespace rarefy
