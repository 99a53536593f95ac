#include "geometry/coupled_low_order.hpp"

#include <numbers>
#include <numeric>

namespace rarefy {

CoupledLowOrder::CoupledLowOrder(const Geometry& geometry,
                                 std::vector<std::unique_ptr<LowOrder>> parts, Gas gas,
                                 Terms& terms)
    : LowOrder(terms),
      geometry_(geometry),
      parts_(std::move(parts)),
      gas_(std::move(gas)),
      points_(geometry.region.element_points) {
  for (int number = 0; number < std::ssize(parts_); ++number) {
    firsts_.push_back(firsts_.back() + part(number).low_count());
    link_starts_.push_back(link_starts_.back() + part(number).link_size());
    row_scales_.push_back(1 / gas_.composition.root_mass(gas_.composition.species_of(number)));
  }
  low_ = firsts_.back();
  for (const auto& [site, matrix] : gas_.wall_couplings)
    coupled_sites_.emplace(geometry.site_elements[site], site);
}

void CoupledLowOrder::scatter(int number, Index points, double factor, const double* own,
                              double* all) const {
  const int count = count_of(number);
  all += firsts_[number];
  factor *= row_scales_[number];
  for (Index point = 0; point < points; ++point, own += count, all += low_) {
    for (int k = 0; k < count; ++k) all[k] += factor * own[k];
  }
}

double* CoupledLowOrder::gathered(int number, const double* all) const {
  thread_local std::vector<double> own;
  const int count = count_of(number);
  own.resize(static_cast<std::size_t>(points_) * low_);
  if (all == nullptr) std::fill_n(own.begin(), points_ * count, 0);
  for (int point = 0; point < points_ && all != nullptr; ++point) {
    for (int k = 0; k < count; ++k)
      own[point * count + k] = all[point * low_ + firsts_[number] + k];
  }
  return own.data();
}

template <class Visit>
void CoupledLowOrder::for_each_coupling(Index point, int number, int row,
                                        const Visit& visit) const {
  const double* const entries = &local_[(point * low_ + firsts_[number] + row) * low_];
  for (int column = 0; column < low_; ++column) {
    if (column < firsts_[number] || column >= firsts_[number + 1])
      visit(column, row_scales_[number] * entries[column]);
  }
}

void CoupledLowOrder::lift_coupled(Index site, const std::vector<double>& arriving,
                                   double* right) const {
  const std::vector<double>& matrix = gas_.wall_couplings.at(site);
  std::vector<double> entering(low_);
  for (int k = 0; k < low_; ++k)
    entering[k] = std::inner_product(arriving.begin(), arriving.end(), &matrix[k * low_], 0.0);
  lift_at(site, entering.data(), right);
}

void CoupledLowOrder::lift_couplings(const std::function<void(Index, double*)>& change_at,
                                     double* right) const {
  std::vector<double> change(low_);
  for (const auto& [element, site] : coupled_sites_) {
    change_at(site, change.data());
    lift_coupled(site, change, right + element * points_ * low_);
  }
}

bool CoupledLowOrder::add_walls(Index element, int stride, double* matrix) const {
  const auto [first, end] = coupled_sites_.equal_range(element);
  const int size = points_ * low_;
  for (int column = 0; column < size && first != end; ++column) {
    std::vector<double> unit(size);
    std::vector<double> returned(size);
    unit[column] = 1;
    for (auto entry = first; entry != end; ++entry)
      lift_coupled(entry->second, arriving(entry->second, unit.data()), returned.data());
    for (Index row = 0; row < size; ++row) matrix[row * stride + column] -= returned[row];
  }
  return first != end;
}

void CoupledLowOrder::add_block(Index element, bool sides, int stride, double* matrix) const {
  thread_local std::vector<double> own;
  for (int number = 0; number < parts(); ++number) {
    const int count = count_of(number);
    const int size = points_ * count;
    own.assign(static_cast<std::size_t>(size) * size, 0);
    part(number).add_block(element, sides, size, own.data());
    for (int i = 0; i < size; ++i) {
      const int point = i / count;
      double* const row = matrix + Index{point * low_ + firsts_[number] + i % count} * stride;
      scatter(number, points_, 1, &own[i * size], row);
      for_each_coupling(element * points_ + point, number, i % count,
                        [&](int column, double entry) { row[point * low_ + column] += entry; });
    }
  }
  if (sides) add_walls(element, stride, matrix);
}

void CoupledLowOrder::send(Index link, const double* x, double* out) const {
  for (int number = 0; number < parts(); ++number)
    part(number).send(link, gathered(number, x), out + link_starts_[number]);
}

void CoupledLowOrder::lift(Index link, const double* in, double* right) const {
  for (int number = 0; number < parts(); ++number) {
    double* const own = gathered(number, nullptr);
    part(number).lift(link, in + link_starts_[number], own);
    scatter(number, points_, 1, own, right);
  }
}

std::vector<double> CoupledLowOrder::arriving(Index site, const double* x) const {
  std::vector<double> moments;
  for (int number = 0; number < parts(); ++number)
    std::ranges::copy(part(number).arriving(site, gathered(number, x)),
                      std::back_inserter(moments));
  return moments;
}

void CoupledLowOrder::lift_at(Index site, const double* entering, double* right) const {
  for (int number = 0; number < parts(); ++number) {
    double* const own = gathered(number, nullptr);
    part(number).lift_at(site, entering + firsts_[number], own);
    scatter(number, points_, 1, own, right);
  }
}

// All matrices have their unknowns in the same groups, one for each point of an element or a side.
LowOrder::Matrix CoupledLowOrder::assemble() const {
  std::vector<Matrix> own;
  own.reserve(parts_.size());
  std::size_t entries = local_.size();
  for (const auto& one : parts_) entries += own.emplace_back(one->assemble()).rows.entries.size();
  const auto merged = [&](int number, Index i) {
    return i / count_of(number) * low_ + firsts_[number] + i % count_of(number);
  };
  Matrix result{{}, static_cast<int>(merged(0, own[0].block)), {}, merged(0, own[0].first_row)};
  for (const Index start : own[0].starts) result.starts.push_back(merged(0, start));
  SparseRows& rows = result.rows;
  rows.entries.reserve(entries);
  const int size = points_ * low_;
  std::vector<double> walls;
  bool has_walls = false;
  for (Index group = 0, element = 0; group < own[0].rows.count() / count_of(0); ++group) {
    if (element + 1 < geometry_.count() && result.starts[element + 1] == group * low_) ++element;
    const Index point = group - result.starts[element] / low_;
    const Index first = result.first_row + result.starts[element];
    const double width = geometry_.elements[element].width;
    if (point == 0 && !coupled_sites_.empty()) {
      walls.assign(static_cast<std::size_t>(size) * size, 0);
      has_walls = add_walls(element, size, walls.data());
    }
    for (int number = 0; number < parts(); ++number) {
      const SparseRows& from = own[number].rows;
      for (int k = 0; k < count_of(number); ++k) {
        const Index row = group * count_of(number) + k;
        for (Index i = from.starts[row]; i < from.starts[row + 1]; ++i)
          rows.add(merged(number, from.entries[i].first),
                   row_scales_[number] * from.entries[i].second);
        if (point < points_) {
          for_each_coupling(element * points_ + point, number, k, [&](int column, double entry) {
            rows.add(first + point * low_ + column, width * entry);
          });
          for (int column = 0; column < size && has_walls; ++column)
            rows.add(first + column,
                     width * walls[(point * low_ + firsts_[number] + k) * size + column]);
        }
        rows.end_row();
      }
    }
  }
  for (int number = 0; number < parts(); ++number) {
    for (const auto& [row, column, value] : own[number].rows.for_others)
      rows.for_others.push_back(
          {merged(number, row), merged(number, column), row_scales_[number] * value});
  }
  return result;
}

// Gives every part the same change of velocity and of temperature, and keeps the totals.
void CoupledLowOrder::share_equilibrium(Index point, double* change) const {
  const Composition& composition = gas_.composition;
  const int count = composition.count();
  const double* const densities = &gas_.densities[point * count];
  const auto frame_of = [&](int s) {
    return frames_.empty() ? Closure::LocalFrame() : part(s).frames()[point];
  };
  Vector3 push{};
  double heat = 0;
  double mass = 0;
  double capacity = 0;
  for (int s = 0; s < count; ++s) {
    const auto [u, speed] = frame_of(s);
    const double number = gas_.numbers[s];
    Contents::Low c{};
    for (int k = 0; k < count_of(s); ++k) c[index_of(indices_[k])] = change[firsts_[s] + k];
    push = shifted(push, number * composition.root_mass(s), shifted({c[1], c[2], c[3]}, -c[0], u));
    heat += 3 * number *
            (CentralMoments<double>(c[0], c.data(), 2, u, 1).pressure - speed * speed * c[0]);
    if (const int internal = composition.internal_part(s); internal >= 0)
      heat += number * std::sqrt(2 * composition.degrees(s)) * change[firsts_[internal]];
    mass += number * composition.mass(s) * densities[s];
    capacity += number * (3 + composition.degrees(s)) * densities[s];
  }
  for (int s = 0; s < count; ++s) {
    const auto [u, speed] = frame_of(s);
    const Vector3 momentum = scaled(densities[s] * composition.root_mass(s) / mass, push);
    const double warmth = densities[s] * heat / capacity;
    Contents::Low c{change[firsts_[s]]};
    for (int a = 0; a < 3; ++a) {
      c[1 + a] = u[a] * c[0] + momentum[a];
      c[second_degree_diagonal[a]] =
          ((speed * speed - 1 + u[a] * u[a]) * c[0] + 2 * u[a] * momentum[a] + warmth) /
          std::numbers::sqrt2;
    }
    for (int k = 0; k < count_of(s); ++k) change[firsts_[s] + k] = c[index_of(indices_[k])];
    const int internal = composition.internal_part(s);
    for (int k = 0; internal >= 0 && k < count_of(internal); ++k)
      change[firsts_[internal] + k] = std::sqrt(composition.degrees(s) / 2) * warmth *
                                      (k == 0 ? 1 : u[index_of(indices_[k]) - 1]);
  }
}

void CoupledLowOrder::to_equilibrium(Index point, int count, int stride, double* changes) const {
  for (int i = 0; i < count; ++i) share_equilibrium(point, changes + i * stride);
  for (int s = 0; s < gas_.composition.count(); ++s)
    part(s).to_equilibrium(point, count, stride, changes + firsts_[s]);
}

}  // namespace rarefy
