#include "collision/factored_plan.hpp"

#include <algorithm>
#include <span>

#include "simd/pack.hpp"

namespace rarefy {
namespace {

using Fold = FactoredPlan::Fold;

template <class Items>
int count(const Items& items) {
  return static_cast<int>(items.size());
}

// The plan's change of basis, with `polar` as the harmonics' z axis. Returns where each channel of
// the whole basis starts in the plan's.
std::vector<int> restrict_basis(const BurnettBasis& whole, int polar, FactoredPlan& plan) {
  const std::vector<MultiIndex> indices = multi_indices(plan.order);
  const auto turned = [&](const MultiIndex& k, int by) {
    return index_of({k[by % 3], k[(by + 1) % 3], k[(by + 2) % 3]});
  };
  std::vector<int> places(indices.size(), -1);
  std::vector<int> starts(indices.size());
  const auto keep = [&](int row) {
    places[row] = plan.size++;
    const SparseMatrix& matrix = whole.from_hermite;
    for (int i = matrix.row_starts[row]; i < matrix.row_starts[row + 1]; ++i)
      plan.from_hermite.add_entry(turned(indices[matrix.columns[i]], 2 - polar), matrix.values[i]);
    plan.from_hermite.end_row();
  };
  for (int degree = 0; degree <= plan.order; ++degree) {
    for (int l = degree % 2; l <= degree; l += 2) {
      const int start = channel_start((degree - l) / 2, l);
      starts[start] = plan.size;
      for (int m = plan.first_m(l); m <= plan.last_m(l); m += plan.m_step()) {
        keep(start + real_part(m));
        if (m > 0) keep(start + real_part(m) + 1);
      }
    }
  }
  for (const MultiIndex& k : indices) {
    const SparseMatrix& matrix = whole.to_hermite;
    const int row = turned(k, polar + 1);
    for (int i = matrix.row_starts[row]; i < matrix.row_starts[row + 1]; ++i) {
      if (const int place = places[matrix.columns[i]]; place >= 0)
        plan.to_hermite.add_entry(place, matrix.values[i]);
    }
    plan.to_hermite.end_row();
  }
  return starts;
}

class Planner {
 public:
  Planner(const CollisionTables& tables, LaneUse lane_use, int polar, FactoredPlan& plan)
      : tables_(tables),
        order_(plan.order),
        group_(lane_use == LaneUse::points ? 1 : Pack::width),
        plan_(plan) {
    const std::vector<int> starts = restrict_basis(tables.basis(), polar, plan);
    for (int l = 0; l <= order_; ++l) {
      first_slots_.push_back(plan_.slots);
      first_channels_.push_back(count(plan_.channels));
      for (int side = 0; side < plan_.sides; ++side) {
        for (int n = 0; n < radial_count(order_, l); ++n)
          plan_.channels.push_back({side * plan_.size + starts[channel_start(n, l)], l});
      }
      plan_.slots += plan_.sides * radial_count(order_, l) * plan_.slots_of(l);
    }
  }

  void add_isotropic_part(int l) {
    const int size = radial_count(order_, l);
    const int all = plan_.sides * size;
    const double orderings = (l == 0 ? 1.0 : 2.0) / plan_.sides;
    for (int n3 = 0; n3 < all; ++n3) {
      for (int n1 = 0; n1 < all; ++n1) {
        for (int n2 = 0; n2 < radial_count(order_, 0); ++n2) {
          plan_.isotropic.push_back(
              orderings * tables_.radial(n1 % size, l, n2, 0, n3 % size, l, n1 / size, n3 / size));
        }
      }
    }
    plan_.operations += all * all * (radial_count(order_, 0) + plan_.parts_of(l));
  }

  void add_blocks(int l1, int l2) {
    l1_ = l1;
    l2_ = l2;
    const std::vector<RadialPair> pairs = radial_pairs();
    if (pairs.empty()) return;
    const int first_row = count(plan_.rows);
    for (int m3 = plan_.first_m(l1 + l2); m3 <= plan_.last_m(top_l3()); m3 += plan_.m_step())
      add_row(m3, count(pairs));

    const int sums = position_of(top_l3() + 2);
    const int most =
        FactoredPlan::most_pairs * (group_ > 1 ? group_ : std::array{4, 2, 1}[plan_.slope]);
    const Index size =
        round_up(divide_up(count(pairs), divide_up(count(pairs), most)), std::max(2, group_));
    for (Index first = 0; first < count(pairs); first += size) {
      add_block(std::span(pairs).subspan(first, std::min(size, count(pairs) - first)), first_row,
                sums);
    }
  }

 private:
  struct RadialPair {
    int n1, n2;
    int first;  // the side of n1
  };

  [[nodiscard]] int top_l3() const {
    return std::min(l1_ + l2_, order_ - (order_ + l1_ + l2_) % 2);
  }
  [[nodiscard]] int position_of(int l3) const {
    int position = 0;
    for (int l = l1_ - l2_; l < l3; l += 2) position += plan_.parts_of(l);
    return position;
  }
  [[nodiscard]] int first_slot(int n, int l, int side) const {
    return first_slots_[l] + (side * radial_count(order_, l) + n) * plan_.slots_of(l);
  }

  // Each unordered pair of channels, once. For Maxwell molecules the degrees must add up.
  [[nodiscard]] std::vector<RadialPair> radial_pairs() const {
    std::vector<RadialPair> pairs;
    const bool are_alike = l1_ == l2_ && plan_.sides == 1;
    for (int first = 0; first < (l1_ == l2_ ? 1 : plan_.sides); ++first) {
      for (int n1 = 0; n1 < radial_count(order_, l1_); ++n1) {
        for (int n2 = 0; n2 < (are_alike ? n1 + 1 : radial_count(order_, l2_)); ++n2) {
          if (tables_.gamma() != 0 || 2 * n1 + l1_ + 2 * n2 + l2_ <= order_)
            pairs.push_back({n1, n2, first});
        }
      }
    }
    return pairs;
  }

  void add_block(std::span<const RadialPair> pairs, int first_row, int sums) {
    const auto groups = static_cast<int>(divide_up(count(pairs), group_));
    plan_.blocks.push_back({count(plan_.pairs), groups, first_row, count(plan_.rows) - first_row,
                            count(plan_.outputs), (top_l3() - (l1_ - l2_)) / 2 + 1, sums, l1_, l2_,
                            std::min(group_, count(pairs))});
    for (int i = 0; i < groups * group_; ++i) {
      const RadialPair& pair = pairs[std::min(i, count(pairs) - 1)];
      plan_.pairs.push_back({first_slot(pair.n1, l1_, pair.first),
                             first_slot(pair.n2, l2_, plan_.sides - 1 - pair.first)});
    }
    for (int l3 = l1_ - l2_; l3 <= top_l3(); l3 += 2) add_output(pairs, l3);
    const int gathered = group_ == 1 ? 0 : plan_.slots_of(l1_) + plan_.slots_of(l2_);
    plan_.scratch = std::max(plan_.scratch, groups * (sums + gathered) + Pack::width);
  }

  void add_output(std::span<const RadialPair> pairs, int l3) {
    const int outputs = plan_.sides * radial_count(order_, l3);
    plan_.outputs.push_back({plan_.parts_of(l3), outputs, first_channels_[l3], position_of(l3),
                             std::ssize(plan_.radial)});
    for (int first = 0; first < count(pairs); first += group_) {
      for (int n3 = 0; n3 < outputs; ++n3) {
        for (int i = first; i < first + group_; ++i) {
          plan_.radial.push_back(i < count(pairs) ? weight(pairs[i], n3, l3) : 0);
        }
      }
    }
    plan_.operations += count(pairs) * outputs * plan_.parts_of(l3);
  }

  [[nodiscard]] double weight(const RadialPair& pair, int n3, int l3) const {
    const int orderings = plan_.sides == 2 || (l1_ == l2_ && pair.n1 == pair.n2) ? 1 : 2;
    const int size = radial_count(order_, l3);
    return orderings *
           tables_.radial(pair.n1, l1_, pair.n2, l2_, n3 % size, l3, pair.first, n3 / size);
  }

  void add_row(int m3, int pairs) {
    const Fold fold = m3 == 0 ? Fold::real : (l1_ == l2_ ? Fold::mirror : Fold::none);
    const int step = plan_.m_step();
    int first_m1 = fold == Fold::none ? m3 - l2_ : (m3 + 1) / 2;
    first_m1 += (l1_ - first_m1) % step;
    const int last_m1 = plan_.last_m(std::min(l1_, m3 + l2_));
    const int first_l3 = l1_ - l2_ + 2 * std::max(0, (m3 - (l1_ - l2_) + 1) / 2);
    const FactoredPlan::Row row{fold,
                                plan_.slot_of(l1_, first_m1),
                                plan_.slot_of(l2_, m3 - first_m1),
                                (last_m1 - first_m1) / step + 1,
                                (top_l3() - first_l3) / 2 + 1,
                                first_l3,
                                position_of(first_l3) + plan_.part_of(m3),
                                count(plan_.gaunt),
                                plan_.slope};
    for (int m1 = first_m1; m1 <= last_m1; m1 += step) {
      const bool own_image = 2 * m1 == m3;
      double factor = 1;
      if (fold == Fold::real && !own_image) factor = 2;
      if (fold == Fold::mirror && own_image) factor = 0.5;
      for (int l3 = first_l3; l3 <= top_l3(); l3 += 2) {
        plan_.gaunt.push_back(factor * tables_.gaunt()(l1_, m1, l2_, m3 - m1, l3));
      }
    }
    plan_.rows.push_back(row);
    const int per_part = (fold == Fold::mirror ? 4 : 2) + row.outputs;
    plan_.operations += pairs * row.length * (m3 == 0 ? 1 : 2) * per_part;
  }

  const CollisionTables& tables_;
  int order_;
  int group_;
  FactoredPlan& plan_;
  std::vector<int> first_slots_;
  std::vector<int> first_channels_;
  int l1_ = 0;
  int l2_ = 0;
};

}  // namespace

FactoredPlan::FactoredPlan(const CollisionTables& tables, int at_order, LaneUse lane_use,
                           const Symmetry& symmetry)
    : order(at_order),
      sides(tables.sides()),
      slope(symmetry.axis >= 0 ? 0 : (symmetry.mirrors != 0 ? 1 : 2)) {
  int polar = symmetry.axis >= 0 ? symmetry.axis : 2;
  while (slope == 1 && !symmetry.is_even_in(polar)) --polar;
  Planner planner(tables, lane_use, polar, *this);
  for (int l1 = 0; l1 <= order; ++l1) {
    planner.add_isotropic_part(l1);
    for (int l2 = 1; l2 <= l1; ++l2) planner.add_blocks(l1, l2);
  }
  if (sides == 1) operations += 2.0 * from_hermite.row_starts[size];
}

}  // namespace rarefy
