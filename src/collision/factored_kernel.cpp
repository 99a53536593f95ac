// The inner loops of the factored contraction; factored_plan.hpp gives the formulas. The numbers of
// running sums are template parameters, so that the sums stay in registers.
#include <algorithm>
#include <mutex>
#include <numeric>
#include <utility>

#include "collision/factored_plan.hpp"
#include "collision/kernel.hpp"
#include "support/buffer.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "collision/factored_kernel.cpp"
#include <hwy/foreach_target.h>

#include "simd/registers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {
namespace {

using Fold = FactoredPlan::Fold;
using Pair = FactoredPlan::Pair;
using Row = FactoredPlan::Row;
using Vec = Register<Pack>;

constexpr Tag<Pack> d;
constexpr int lanes = register_lanes<Pack>;

// Complex sums that fit in the registers beside their operands.
constexpr int most_coupled = (register_count - 4) / 2 - 1;
constexpr int most_spread = (register_count - 4) / 2;

struct Complex {
  Vec re, im;
};

HWY_INLINE Complex times(const Vec* a, const Vec* b) {
  return {hn::NegMulAdd(a[1], b[1], a[0] * b[0]), hn::MulAdd(a[1], b[0], a[0] * b[1])};
}

HWY_INLINE Complex add_times(const Complex& sum, const Vec* a, const Vec* b) {
  return {hn::NegMulAdd(a[1], b[1], hn::MulAdd(a[0], b[0], sum.re)),
          hn::MulAdd(a[1], b[0], hn::MulAdd(a[0], b[1], sum.im))};
}

// S[pair][l3] for `Pairs` pairs, which share each Gaunt coefficient, and `Outputs` values of l3.
template <Fold F, int Outputs, int Pairs>
HWY_INLINE void couple_tile(const Row& row, const double* gaunt, const Pair* pairs,
                            const Vec* slots, Vec* out) {
  std::array<std::array<Complex, Outputs>, Pairs> sums;
  std::array<const Vec*, Pairs> a;
  std::array<const Vec*, Pairs> b;
  for (int p = 0; p < Pairs; ++p) {
    sums[p].fill({hn::Zero(d), hn::Zero(d)});
    a[p] = slots + pairs[p].a;
    b[p] = slots + pairs[p].b;
  }
  const Index outputs = row.outputs;
  const Index end = row.a + 2 * row.length;
  Index m1 = row.a;
  Index m2 = row.b;
  do {
    std::array<Complex, Pairs> products;
    for (int p = 0; p < Pairs; ++p) {
      products[p] = times(a[p] + m1, b[p] + m2);
      if constexpr (F == Fold::mirror) products[p] = add_times(products[p], a[p] + m2, b[p] + m1);
    }
#pragma GCC unroll 16
    for (int j = 0; j < Outputs; ++j) {
      const Vec g = hn::Set(d, gaunt[j]);
      for (int p = 0; p < Pairs; ++p) {
        sums[p][j].re = hn::MulAdd(g, products[p].re, sums[p][j].re);
        if constexpr (F != Fold::real) sums[p][j].im = hn::MulAdd(g, products[p].im, sums[p][j].im);
      }
    }
    gaunt += outputs;
    m1 += 2;
    m2 -= 2;
  } while (m1 != end);
  for (int p = 0; p < Pairs; ++p) {
#pragma GCC unroll 16
    for (int j = 0; j < Outputs; ++j) {
      out[2 * (p * outputs + j)] = sums[p][j].re;
      if constexpr (F != Fold::real) out[2 * (p * outputs + j) + 1] = sums[p][j].im;
    }
  }
}

template <Fold F, int Outputs>
void couple(const Row& row, const double* gaunt, const Pair* pairs, int count, const Vec* slots,
            Vec* out) {
  constexpr int tile = std::clamp((register_count - 4) / (2 * Outputs + 2), 1, 2);
  const Index stride = Index{2} * row.outputs;
  int p = 0;
  for (; p + tile <= count; p += tile) {
    couple_tile<F, Outputs, tile>(row, gaunt, pairs + p, slots, out + p * stride);
  }
  for (; tile > 1 && p < count; ++p) {
    couple_tile<F, Outputs, 1>(row, gaunt, pairs + p, slots, out + p * stride);
  }
}

// Q[n3] += sum over pairs of R[pair][n3] S[pair], for `Count` values of n3.
template <LaneUse Use, bool Real, int Count>
void spread(const double* radial, Index radial_stride, const Vec* coupled, Index coupled_stride,
            int pairs, const int* channels, double* q) {
  std::array<Complex, Count> sums;
#pragma GCC unroll 16
  for (int n = 0; n < Count; ++n) {
    const double* const at = q + Index{channels[n]} * Pack::width;
    sums[n].re = hn::Load(d, at);
    if constexpr (!Real) sums[n].im = hn::Load(d, at + Pack::width);
  }
  do {
#pragma GCC unroll 16
    for (int n = 0; n < Count; ++n) {
      const Vec r =
          Use == LaneUse::points ? hn::Set(d, radial[n]) : hn::LoadU(d, radial + n * Pack::width);
      sums[n].re = hn::MulAdd(r, coupled[0], sums[n].re);
      if constexpr (!Real) sums[n].im = hn::MulAdd(r, coupled[1], sums[n].im);
    }
    radial += radial_stride;
    coupled += coupled_stride;
  } while (--pairs != 0);
#pragma GCC unroll 16
  for (int n = 0; n < Count; ++n) {
    double* const at = q + Index{channels[n]} * Pack::width;
    hn::Store(sums[n].re, d, at);
    if constexpr (!Real) hn::Store(sums[n].im, d, at + Pack::width);
  }
}

template <Fold F, int... I>
constexpr auto couplers_of(std::integer_sequence<int, I...> /*sizes*/) {
  return std::array{&couple<F, I + 1>...};
}
template <LaneUse Use, bool Real, int... I>
constexpr auto spreaders_of(std::integer_sequence<int, I...> /*sizes*/) {
  return std::array{&spread<Use, Real, I + 1>...};
}

// The length of the next piece when `left` sums are cut evenly into pieces of at most Most.
template <int Most>
HWY_INLINE int next_piece(int left) {
  return left <= Most ? left : static_cast<int>(divide_up(left, divide_up(left, Most)));
}

// One block, in the register-wide group of lanes that starts at `first_lane`.
template <LaneUse Use>
HWY_INLINE void contract_block(const FactoredPlan& plan, const FactoredPlan::Block& block,
                               int first_lane, const Vec* slots, Vec* coupled, Pack* q) {
  constexpr auto coupled_sizes = std::make_integer_sequence<int, most_coupled>();
  constexpr auto spread_sizes = std::make_integer_sequence<int, most_spread>();
  static constexpr std::array couplers{couplers_of<Fold::none>(coupled_sizes),
                                       couplers_of<Fold::real>(coupled_sizes),
                                       couplers_of<Fold::mirror>(coupled_sizes)};
  static constexpr std::array spreaders{spreaders_of<Use, false>(spread_sizes),
                                        spreaders_of<Use, true>(spread_sizes)};
  constexpr Index entry = Use == LaneUse::points ? 1 : Pack::width;
  const double* const radial = plan.radial.data() + (Use == LaneUse::points ? 0 : first_lane);

  for (const Row& row : std::span(plan.rows).subspan(block.first_row, block.rows)) {
    for (int j = 0, count = 0; j < row.outputs; j += count) {
      count = next_piece<most_coupled>(row.outputs - j);
      couplers[static_cast<int>(row.fold)][count - 1](row, &plan.gaunt[row.gaunt + j],
                                                      &plan.pairs[block.first_pair], block.pairs,
                                                      slots, coupled + 2 * j);
    }
    for (int j = 0; j < row.outputs; ++j) {
      const FactoredPlan::Output& output = plan.outputs[row.first_output + j];
      for (int n = 0, count = 0; n < output.count; n += count) {
        count = next_piece<most_spread>(output.count - n);
        spreaders[row.fold == Fold::real ? 1 : 0][count - 1](
            radial + output.radial + n * entry, output.count * entry, coupled + 2 * j,
            2 * row.outputs, block.pairs, &plan.channel_starts[output.channels + n],
            doubles(q + row.position) + first_lane);
      }
    }
  }
}

// In both contractions q must be zero on entry, and scratch holds vector_slots + most_sums packs.
void contract_points(const FactoredPlan& plan, const Pack* a, Pack* scratch, Pack* q) {
  Vec* const slots = reinterpret_cast<Vec*>(scratch);
  for (int first = 0; first < Pack::width; first += lanes) {
    Vec* next = slots;
    for (const FactoredPlan::Slot& slot : plan.slots) {
      *next++ = hn::Set(d, slot.factor) * hn::Load(d, doubles(a + slot.source) + first);
    }
    for (const FactoredPlan::Block& block : plan.blocks) {
      contract_block<LaneUse::points>(plan, block, first, slots, slots + plan.vector_slots, q);
    }
  }
}

void contract_radial_pairs(const FactoredPlan& plan, const double* unfolded, Pack* scratch,
                           Pack* q) {
  Vec* const slots = reinterpret_cast<Vec*>(scratch);
  for (const FactoredPlan::Block& block : plan.blocks) {
    for (int first = 0; first < block.busy_lanes; first += lanes) {
      const int* sources = &plan.gathers[Index{block.first_gather} * Pack::width + first];
      for (Index slot = 0; slot < block.gathers; ++slot, sources += Pack::width) {
        alignas(Pack) std::array<double, lanes> values;
        for (int i = 0; i < lanes; ++i) values[i] = unfolded[sources[i]];
        slots[slot] = hn::Load(d, values.data());
      }
      contract_block<LaneUse::radial_pairs>(plan, block, first, slots, slots + plan.vector_slots,
                                            q);
    }
  }
}

}  // namespace
}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarefy {

HWY_EXPORT(contract_points);
HWY_EXPORT(contract_radial_pairs);

namespace {

class FactoredKernel final : public Kernel {
 public:
  explicit FactoredKernel(const CollisionTables& tables)
      : tables_(tables), order_(tables.order()), plans_(2 * order_ + 2) {}

  void set_order(int order) override { order_ = order; }

  void apply(const Pack* c, Pack* q) const override {
    const FactoredPlan& plan = plan_for(LaneUse::points);
    Pack* const sums = zeroed_sums(plan, 0);
    tables_.basis().from_hermite.apply(plan.size, c, q);
    HWY_DYNAMIC_DISPATCH(contract_points)(plan, q, sums + plan.size, sums);
    tables_.basis().to_hermite.apply(plan.size, sums, q);
  }

  void apply(const double* c, double* q) const override {
    const FactoredPlan& plan = plan_for(LaneUse::radial_pairs);
    const Index slots = std::ssize(plan.slots);
    const Index room = divide_up(slots, Pack::width);
    Pack* const sums = zeroed_sums(plan, room);
    double* const values = doubles(sums + plan.size);
    tables_.basis().from_hermite.apply(plan.size, c, q);
    for (Index i = 0; i < slots; ++i) values[i] = plan.slots[i].factor * q[plan.slots[i].source];
    HWY_DYNAMIC_DISPATCH(contract_radial_pairs)(plan, values, sums + plan.size + room, sums);
    for (int k = 0; k < plan.size; ++k) {
      values[k] = std::reduce(sums[k].lanes.begin(), sums[k].lanes.end());
    }
    tables_.basis().to_hermite.apply(plan.size, values, q);
  }

  [[nodiscard]] double operations() const override { return plan_for(LaneUse::points).operations; }

 private:
  struct LazyPlan {
    std::once_flag built;
    std::unique_ptr<FactoredPlan> plan;
  };

  [[nodiscard]] const FactoredPlan& plan_for(LaneUse use) const {
    LazyPlan& lazy = plans_[2 * order_ + static_cast<int>(use)];
    std::call_once(lazy.built,
                   [&] { lazy.plan = std::make_unique<FactoredPlan>(tables_, order_, use); });
    return *lazy.plan;
  }

  // This thread's sums, followed by `extra` packs and the contraction's scratch.
  static Pack* zeroed_sums(const FactoredPlan& plan, Index extra) {
    thread_local Buffer buffer;
    Pack* const sums = buffer.reserve<Pack>(plan.size + extra + plan.vector_slots + plan.most_sums);
    std::fill_n(doubles(sums), plan.size * Pack::width, 0.0);
    return sums;
  }

  const CollisionTables& tables_;
  int order_;
  mutable std::vector<LazyPlan> plans_;
};

}  // namespace

std::unique_ptr<Kernel> make_factored_kernel(const CollisionTables& tables) {
  return std::make_unique<FactoredKernel>(tables);
}

}  // namespace rarefy
#endif
