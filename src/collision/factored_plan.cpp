#include "collision/factored_plan.hpp"

#include <algorithm>
#include <cmath>

#include "simd/pack.hpp"

namespace rarefy {
namespace {

using Fold = FactoredPlan::Fold;

constexpr int slot_count(int l) { return 2 * (2 * l + 1); }

class Planner {
 public:
  Planner(const CollisionTables& tables, int order, LaneUse lane_use, FactoredPlan& plan)
      : tables_(tables),
        order_(order),
        group_(lane_use == LaneUse::points ? 1 : Pack::width),
        plan_(plan) {
    for (int l = 0; l <= order; ++l) {
      first_slots_.push_back(count(plan_.slots));
      first_channels_.push_back(count(plan_.channel_starts));
      for (int n = 0; n < radial_count(order, l); ++n) add_channel(n, l);
    }
    if (group_ == 1) plan_.vector_slots = count(plan_.slots);
  }

  void add_block(int l1, int l2) {
    l1_ = l1;
    l2_ = l2;
    choose_pairs();
    if (radial_pairs_.empty()) return;
    FactoredPlan::Block block{count(plan_.pairs),
                              0,
                              count(plan_.rows),
                              0,
                              gather_count(),
                              0,
                              std::min(group_, count(radial_pairs_))};
    add_pairs();
    const int first_output = count(plan_.outputs);
    for (int l3 = l1 - l2; l3 <= top_l3(); l3 += 2) add_output(l3);
    for (int m3 = 0; m3 <= top_l3(); ++m3) add_row(m3, first_output);
    block.pairs = count(plan_.pairs) - block.first_pair;
    block.rows = count(plan_.rows) - block.first_row;
    block.gathers = gather_count() - block.first_gather;
    plan_.blocks.push_back(block);
    plan_.vector_slots = std::max(plan_.vector_slots, block.gathers);
    plan_.most_sums =
        std::max(plan_.most_sums, 2 * block.pairs * (count(plan_.outputs) - first_output));
  }

 private:
  struct RadialPair {
    int n1, n2;
  };

  template <class T>
  static int count(const std::vector<T>& items) {
    return static_cast<int>(items.size());
  }
  [[nodiscard]] int gather_count() const { return count(plan_.gathers) / Pack::width; }
  [[nodiscard]] int first_slot(int n, int l) const { return first_slots_[l] + n * slot_count(l); }
  [[nodiscard]] int top_l3() const {
    return std::min(l1_ + l2_, order_ - (order_ + l1_ + l2_) % 2);
  }

  void add_channel(int n, int l) {
    plan_.channel_starts.push_back(channel_start(n, l));
    for (int m = -l; m <= l; ++m) {
      const int real = channel_start(n, l) + real_part(std::abs(m));
      plan_.slots.push_back({real, 1});
      plan_.slots.push_back({m == 0 ? real : real + 1, m == 0 ? 0 : std::copysign(1.0, m)});
    }
  }

  // Each unordered pair of channels, once. For Maxwell molecules the degrees must add up.
  void choose_pairs() {
    radial_pairs_.clear();
    for (int n1 = 0; n1 < radial_count(order_, l1_); ++n1) {
      for (int n2 = 0; n2 < (l1_ == l2_ ? n1 + 1 : radial_count(order_, l2_)); ++n2) {
        if (tables_.gamma() == 0 && 2 * n1 + l1_ + 2 * n2 + l2_ > order_) continue;
        radial_pairs_.push_back({n1, n2});
      }
    }
  }

  void add_pairs() {
    if (group_ == 1) {
      for (const RadialPair& pair : radial_pairs_) {
        plan_.pairs.push_back({first_slot(pair.n1, l1_), first_slot(pair.n2, l2_)});
      }
      return;
    }
    const int origin = gather_count();
    for (int first = 0; first < count(radial_pairs_); first += group_) {
      const auto gather = [&](int RadialPair::*n, int l) {
        const int start = gather_count() - origin;
        for (int slot = 0; slot < slot_count(l); ++slot) {
          for (int i = first; i < first + group_; ++i) {
            const RadialPair& pair = radial_pairs_[std::min(i, count(radial_pairs_) - 1)];
            plan_.gathers.push_back(first_slot(pair.*n, l) + slot);
          }
        }
        return start;
      };
      plan_.pairs.push_back({gather(&RadialPair::n1, l1_), gather(&RadialPair::n2, l2_)});
    }
  }

  void add_output(int l3) {
    const int outputs = radial_count(order_, l3);
    plan_.outputs.push_back({outputs, first_channels_[l3], std::ssize(plan_.radial)});
    for (int first = 0; first < count(radial_pairs_); first += group_) {
      for (int n3 = 0; n3 < outputs; ++n3) {
        for (int i = first; i < first + group_; ++i) {
          plan_.radial.push_back(i < count(radial_pairs_) ? weight(radial_pairs_[i], n3, l3) : 0);
        }
      }
    }
    plan_.operations += static_cast<double>(count(radial_pairs_) * outputs * (2 * l3 + 1));
  }

  [[nodiscard]] double weight(const RadialPair& pair, int n3, int l3) const {
    const int orderings = l1_ == l2_ && pair.n1 == pair.n2 ? 1 : 2;
    return orderings * tables_.radial(pair.n1, l1_, pair.n2, l2_, n3, l3);
  }

  void add_row(int m3, int first_output) {
    const Fold fold = m3 == 0 ? Fold::real : (l1_ == l2_ ? Fold::mirror : Fold::none);
    const int first_m1 = fold == Fold::none ? m3 - l2_ : (m3 + 1) / 2;
    const int last_m1 = std::min(l1_, m3 + l2_);
    const int skipped = std::max(0, (m3 - (l1_ - l2_) + 1) / 2);
    const int first_l3 = l1_ - l2_ + 2 * skipped;
    const FactoredPlan::Row row{fold,
                                real_part(m3),
                                2 * (l1_ + first_m1),
                                2 * (l2_ + m3 - first_m1),
                                last_m1 - first_m1 + 1,
                                first_output + skipped,
                                (top_l3() - first_l3) / 2 + 1,
                                count(plan_.gaunt)};
    for (int m1 = first_m1; m1 <= last_m1; ++m1) {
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
    plan_.operations += count(radial_pairs_) * row.length * (m3 == 0 ? 1 : 2) * per_part;
  }

  const CollisionTables& tables_;
  int order_;
  int group_;
  FactoredPlan& plan_;
  std::vector<int> first_slots_;
  std::vector<int> first_channels_;
  int l1_ = 0;
  int l2_ = 0;
  std::vector<RadialPair> radial_pairs_;
};

}  // namespace

FactoredPlan::FactoredPlan(const CollisionTables& tables, int order, LaneUse lane_use)
    : size(basis_size(order)) {
  Planner planner(tables, order, lane_use, *this);
  for (int l1 = 0; l1 <= order; ++l1) {
    for (int l2 = 0; l2 <= l1; ++l2) planner.add_block(l1, l2);
  }
  operations += 2.0 * tables.basis().from_hermite.row_starts[size];
}

}  // namespace rarefy
