// The inner loops of the factored contraction; factored_plan.hpp gives the formulas. The numbers of
// running sums are template parameters, so that the sums stay in registers.
#include "collision/factored_contraction.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "support/buffer.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "collision/factored_contraction.cpp"
#include <hwy/foreach_target.h>

#include "simd/registers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {
namespace {

using Block = FactoredPlan::Block;
using Channel = FactoredPlan::Channel;
using Fold = FactoredPlan::Fold;
using Output = FactoredPlan::Output;
using Pair = FactoredPlan::Pair;
using Row = FactoredPlan::Row;
using Vec = Register<Pack>;

constexpr Tag<Pack> d;
constexpr int lanes = register_lanes<Pack>;

// The most l3 in one coupling, and n3 in one spreading, whose sums fit beside their operands.
constexpr int most_coupled = register_count / 2 - 3;
constexpr int most_spread = register_count / 4;

// Always made with braces: GCC compiles an implicit constructor without the target's instructions.
struct Complex {
  Vec re, im;
};

HWY_INLINE Complex at(const Vec* slots) { return {held(slots[0]), held(slots[1])}; }

HWY_INLINE Complex scaled(const Complex& a, const Complex& b) {
  return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
}

HWY_INLINE Complex add_times(const Complex& sum, const Complex& a, const Complex& b) {
  return {hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, sum.re)),
          hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, sum.im))};
}

// What the rows of one block share.
struct Operands {
  const Pair* pairs;
  Index count;
  Index sums;  // for each pair
  const Vec* slots;
};

// S for `Pairs` pairs, which share each Gaunt coefficient, and `Outputs` values of l3.
template <Fold F, int Outputs, int Pairs>
HWY_INLINE void couple_tile(const Row& row, const double* gaunt, const Operands& in,
                            const Pair* pairs, Vec* out) {
  Complex sums[Pairs][Outputs]{};
  std::array<const Vec*, Pairs> a;
  std::array<const Vec*, Pairs> b;
  for (int p = 0; p < Pairs; ++p) {
#pragma GCC unroll 16
    for (Complex& sum : sums[p]) sum = {hn::Zero(d), hn::Zero(d)};
    a[p] = in.slots + pairs[p].a;
    b[p] = in.slots + pairs[p].b;
  }
  const Index end = row.a + 2 * row.length;
  Index m1 = row.a;
  Index m2 = row.b;
  do {
    Complex products[Pairs]{};
    for (int p = 0; p < Pairs; ++p) {
      products[p] = scaled(at(a[p] + m1), at(b[p] + m2));
      if constexpr (F == Fold::mirror)
        products[p] = add_times(products[p], at(a[p] + m2), at(b[p] + m1));
    }
#pragma GCC unroll 16
    for (int j = 0; j < Outputs; ++j) {
      const Vec g = hn::Set(d, gaunt[j]);
      for (int p = 0; p < Pairs; ++p) {
        sums[p][j].re = hn::MulAdd(g, products[p].re, sums[p][j].re);
        if constexpr (F != Fold::real) sums[p][j].im = hn::MulAdd(g, products[p].im, sums[p][j].im);
      }
    }
    gaunt += row.outputs;
    m1 += 2;
    m2 -= 2;
  } while (m1 != end);
#pragma GCC unroll 16
  for (int j = 0; j < Outputs; ++j) {
    for (int p = 0; p < Pairs; ++p) {
      out[p * in.sums] = sums[p][j].re;
      if constexpr (F != Fold::real) out[p * in.sums + 1] = sums[p][j].im;
    }
    out += row.slope * (row.first_l3 + 2 * j) + 1;
  }
}

// The arguments are copied, because a store of a vector could otherwise alias them.
template <Fold F, int Outputs>
void couple(const Row& shared_row, const double* gaunt, const Operands& operands, Vec* out) {
  constexpr int tile = std::clamp((register_count - 4) / (2 * Outputs + 2), 1, 2);
  const Row row = shared_row;
  const Operands in = operands;
  Index p = 0;
  for (; p + tile <= in.count; p += tile) {
    couple_tile<F, Outputs, tile>(row, gaunt, in, in.pairs + p, out + p * in.sums);
  }
  for (; tile > 1 && p < in.count; ++p) {
    couple_tile<F, Outputs, 1>(row, gaunt, in, in.pairs + p, out + p * in.sums);
  }
}

// Q += R S for `Count` values of n3 and `Parts` consecutive parts of their channels.
template <LaneUse Use, int Count, int Parts>
HWY_INLINE void spread_tile(const double* radial, Index radial_stride, const Operands& in,
                            const Vec* coupled, const std::array<Index, Count>& starts, double* q) {
  Vec sums[Count][Parts];
#pragma GCC unroll 16
  for (int n = 0; n < Count; ++n) {
    for (int i = 0; i < Parts; ++i) sums[n][i] = hn::Load(d, q + starts[n] + i * Pack::width);
  }
  for (Index left = in.count; left > 0; --left, radial += radial_stride, coupled += in.sums) {
    Vec values[Parts];
    for (int i = 0; i < Parts; ++i) values[i] = held(coupled[i]);
#pragma GCC unroll 16
    for (int n = 0; n < Count; ++n) {
      const Vec r =
          Use == LaneUse::points ? hn::Set(d, radial[n]) : hn::LoadU(d, radial + n * Pack::width);
      for (int i = 0; i < Parts; ++i) sums[n][i] = hn::MulAdd(r, values[i], sums[n][i]);
    }
  }
#pragma GCC unroll 16
  for (int n = 0; n < Count; ++n) {
    for (int i = 0; i < Parts; ++i) hn::Store(sums[n][i], d, q + starts[n] + i * Pack::width);
  }
}

// The length of the next piece when `left` sums are cut into pieces of at most Most. The last two
// share evenly, since a short piece would wait on its own results.
template <int Most>
HWY_INLINE int next_piece(int left) {
  return left <= Most ? left : std::min(Most, (left + 1) / 2);
}

template <LaneUse Use, int Count, int Most>
HWY_INLINE void spread_up_to(int parts, const double* radial, Index radial_stride,
                             const Operands& in, const Vec* coupled,
                             const std::array<Index, Count>& starts, double* q) {
  if (parts == Most)
    return spread_tile<Use, Count, Most>(radial, radial_stride, in, coupled, starts, q);
  if constexpr (Most > 1)
    spread_up_to<Use, Count, Most - 1>(parts, radial, radial_stride, in, coupled, starts, q);
}

// A tile loads Count + Parts values for Count * Parts multiply-adds, so it is as wide as fits.
template <LaneUse Use, int Count>
void spread(const Output& output, const double* radial, const Operands& operands,
            const Vec* coupled, const Channel* channels, double* q) {
  const Operands in = operands;
  const Index stride = Index{output.count} * (Use == LaneUse::points ? 1 : Pack::width);
  std::array<Index, Count> starts;
  for (int n = 0; n < Count; ++n) starts[n] = Index{channels[n].start} * Pack::width;
  constexpr int widest = std::clamp((register_count - 1) / (Count + 1), 3, 7);
  for (int left = output.parts; left > 0;) {
    const int parts = next_piece<widest>(left);
    spread_up_to<Use, Count, widest>(parts, radial, stride, in, coupled, starts, q);
    left -= parts;
    coupled += parts;
    q += parts * Pack::width;
  }
}

template <Fold F, int... I>
constexpr auto couplers_of(std::integer_sequence<int, I...> /*sizes*/) {
  return std::array{&couple<F, I + 1>...};
}
template <LaneUse Use, int... I>
constexpr auto spreaders_of(std::integer_sequence<int, I...> /*sizes*/) {
  return std::array{&spread<Use, I + 1>...};
}

// One block, in the register-wide group of lanes that starts at `first_lane`.
template <LaneUse Use>
HWY_INLINE void contract_block(const FactoredPlan& plan, const Block& block, const Operands& in,
                               int first_lane, Vec* coupled, Pack* q) {
  constexpr auto sizes = std::make_integer_sequence<int, most_coupled>();
  static constexpr std::array couplers{couplers_of<Fold::none>(sizes),
                                       couplers_of<Fold::real>(sizes),
                                       couplers_of<Fold::mirror>(sizes)};
  static constexpr auto spreaders =
      spreaders_of<Use>(std::make_integer_sequence<int, most_spread>());

  for (const Row& row : std::span(plan.rows).subspan(block.first_row, block.rows)) {
    const auto& couplers_by_count = couplers[static_cast<int>(row.fold)];
    if (row.outputs <= most_coupled) {
      couplers_by_count[row.outputs - 1](row, &plan.gaunt[row.gaunt], in, coupled + row.position);
      continue;
    }
    Row rest = row;
    for (int j = 0, count = 0; j < row.outputs; j += count) {
      count = next_piece<most_coupled>(row.outputs - j);
      couplers_by_count[count - 1](rest, &plan.gaunt[row.gaunt + j], in, coupled + rest.position);
      rest.position += count * plan.parts_of(rest.first_l3 + count - 1);
      rest.first_l3 += 2 * count;
    }
  }
  for (const Output& output : std::span(plan.outputs).subspan(block.first_output, block.outputs)) {
    for (int n = 0, count = 0; n < output.count; n += count) {
      count = next_piece<most_spread>(output.count - n);
      const Index first =
          output.radial + (Use == LaneUse::points ? n : n * Pack::width + first_lane);
      spreaders[count - 1](output, &plan.radial[first], in, coupled + output.position,
                           &plan.channels[output.channel + n], doubles(q) + first_lane);
    }
  }
}

// Sets q to the terms with l2 = 0.
template <class V>
HWY_INLINE void contract_isotropic(const FactoredPlan& plan, const V* a, int first_lane, V* q) {
  constexpr Tag<V> tag;
  constexpr int most_radial = 2 * radial_count(max_collision_order, 0);
  const double* const from = doubles(a) + first_lane;
  const int isotropic_count = radial_count(plan.order, 0);
  Register<V> isotropic[most_radial];
  for (int n = 0; n < plan.sides * isotropic_count; ++n)
    isotropic[n] = hn::Load(tag, from + plan.channels[n].start * width_of<V>);

  const double* weight = plan.isotropic.data();
  const Channel* channels = plan.channels.data();
  for (int l = 0; l <= plan.order; channels += plan.sides * radial_count(plan.order, l++)) {
    const int count = plan.sides * radial_count(plan.order, l);
    const int before_last_side = count - radial_count(plan.order, l);
    for (int n3 = 0; n3 < count; ++n3) {
      Register<V> row[most_radial];
      for (int n1 = 0; n1 < count; ++n1) {
        const Register<V>* const partner =
            isotropic + (n1 < before_last_side ? isotropic_count : 0);
        auto sum = hn::Zero(tag);
        for (int n2 = 0; n2 < isotropic_count; ++n2)
          sum = hn::MulAdd(hn::Set(tag, *weight++), partner[n2], sum);
        row[n1] = sum;
      }
      for (int part = 0, parts = plan.parts_of(l); part < parts; ++part) {
        auto sum = hn::Zero(tag);
        for (int n1 = 0; n1 < count; ++n1) {
          sum = hn::MulAdd(row[n1], hn::Load(tag, from + (channels[n1].start + part) * width_of<V>),
                           sum);
        }
        hn::Store(sum, tag, doubles(q + channels[n3].start + part) + first_lane);
      }
    }
  }
}

template <class V>
HWY_INLINE void unfold(const FactoredPlan& plan, const V* a, int first_lane, double* slots) {
  constexpr Tag<V> tag;
  constexpr Index step = register_lanes<V>;
  for (const Channel channel : plan.channels) {
    const double* from = doubles(a + channel.start) + first_lane;
    const int parts = plan.parts_of(channel.l);
    double* above = slots + parts * step;  // the slots of m, and of -m
    double* below = above - 2 * step;
    if (parts % 2 == 1) {
      hn::Store(hn::Load(tag, from), tag, above - step);
      hn::Store(hn::Zero(tag), tag, above);
      from += width_of<V>;
      above += step;
      below -= step;
    }
    for (int left = parts / 2; left > 0; --left, from += 2 * width_of<V>) {
      const auto re = hn::Load(tag, from);
      const auto im = hn::Load(tag, from + width_of<V>);
      hn::Store(re, tag, above);
      hn::Store(im, tag, above + step);
      hn::Store(re, tag, below);
      hn::Store(hn::Neg(im), tag, below + step);
      above += 2 * step;
      below -= 2 * step;
    }
    slots += 2 * parts * step;
  }
}

void contract_points(const FactoredPlan& plan, const Pack* a, Pack* q) {
  thread_local Buffer scratch;
  Vec* const slots = scratch.reserve<Vec>(plan.slots + plan.scratch);
  for (int first = 0; first < Pack::width; first += lanes) {
    contract_isotropic(plan, a, first, q);
    unfold(plan, a, first, scratch.data());
    for (const Block& block : plan.blocks) {
      const Operands in{&plan.pairs[block.first_pair], block.pairs, block.sums, slots};
      contract_block<LaneUse::points>(plan, block, in, first, slots + plan.slots, q);
    }
  }
}

// Puts one channel of each pair in a lane. It reads and writes up to a register beyond the end.
HWY_INLINE void gather(const double* unfolded, const Pair* pairs, int Pair::*side, int count,
                       int busy_lanes, Vec* slots) {
  if (busy_lanes <= 2 && lanes > 2) {  // two broadcasts are cheaper than a transpose
    const double* const first = unfolded + pairs[0].*side;
    const double* const second = unfolded + pairs[1].*side;
    for (int slot = 0; slot < count; ++slot) {
      slots[slot] =
          hn::IfThenElse(hn::FirstN(d, 1), hn::Set(d, first[slot]), hn::Set(d, second[slot]));
    }
    return;
  }
  for (int slot = 0; slot < count; slot += lanes) {
    Square square;
    for (int i = 0; i < lanes; ++i) {
      square[i] = hn::LoadU(d, unfolded + pairs[i].*side + slot);
    }
    transpose(square);
    for (int i = 0; i < lanes; ++i) slots[slot + i] = square[i];
  }
}

void contract_radial_pairs(const FactoredPlan& plan, const double* a, double* q) {
  thread_local std::array<Buffer, 3> scratch;
  double* const unfolded = scratch[0].reserve(plan.slots + lanes);
  Vec* const slots = scratch[1].reserve<Vec>(plan.scratch);
  const int size = plan.sides * plan.size;
  Pack* const sums = scratch[2].reserve<Pack>(size);
  std::fill_n(doubles(sums), size * Pack::width, 0.0);
  contract_isotropic(plan, a, 0, q);
  unfold(plan, a, 0, unfolded);
  for (const Block& block : plan.blocks) {
    const int a_slots = plan.slots_of(block.l1);
    const int b_slots = plan.slots_of(block.l2);
    for (int first = 0; first < block.busy_lanes; first += lanes) {
      std::array<Pair, FactoredPlan::most_pairs> groups;
      int used = 0;
      for (int i = 0; i < block.pairs; ++i, used += a_slots + b_slots) {
        const Pair* const pairs = &plan.pairs[block.first_pair + i * Pack::width + first];
        groups[i] = {used, used + a_slots};
        gather(unfolded, pairs, &Pair::a, a_slots, block.busy_lanes, slots + groups[i].a);
        gather(unfolded, pairs, &Pair::b, b_slots, block.busy_lanes, slots + groups[i].b);
      }
      const Operands in{groups.data(), block.pairs, block.sums, slots};
      contract_block<LaneUse::radial_pairs>(plan, block, in, first, slots + used, sums);
    }
  }
  for (int k = 0; k < size; ++k) {
    const auto& part = sums[k].lanes;
    q[k] +=
        ((part[0] + part[4]) + (part[2] + part[6])) + ((part[1] + part[5]) + (part[3] + part[7]));
  }
}

}  // namespace
}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarefy {

HWY_EXPORT(contract_points);
HWY_EXPORT(contract_radial_pairs);

void contract(const FactoredPlan& plan, const Pack* a, Pack* q) {
  HWY_DYNAMIC_DISPATCH(contract_points)(plan, a, q);
}

void contract(const FactoredPlan& plan, const double* a, double* q) {
  HWY_DYNAMIC_DISPATCH(contract_radial_pairs)(plan, a, q);
}

}  // namespace rarefy
#endif
