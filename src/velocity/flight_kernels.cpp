// The vector loops of FlightModes. A cell is one coefficient or mode of both real vectors.
#include <cmath>
#include <numbers>

#include "support/buffer.hpp"
#include "velocity/flight_modes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "velocity/flight_kernels.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h:
#include <hwy/contrib/math/math-inl.h>

#include "simd/registers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {
namespace {

using Lines = FlightModes::Lines;
using Vec = Register<Pack>;
constexpr Tag<Pack> d;
constexpr int lanes = register_lanes<Pack>;
constexpr int half = Pack::width / lanes;  // registers in a Pack
constexpr int cell = 2 * half;

// Always made with braces: GCC compiles an implicit constructor without the target's instructions.
struct Angle {
  Vec cos[half];
  Vec sin[half];
};

HWY_INLINE Vec part_of(const Pack& pack, int i) { return hn::Load(d, doubles(&pack) + i * lanes); }

HWY_INLINE void turn(Vec cos, Vec sin, Vec& p, Vec& q) {
  const Vec before = p;
  p = hn::MulAdd(sin, q, cos * p);
  q = hn::NegMulAdd(sin, before, cos * q);
}

HWY_INLINE void turn_pair(const Angle& angle, double sign, Vec* pair) {
  for (int i = 0; i < cell; ++i)
    turn(angle.cos[i % half], hn::Set(d, sign) * angle.sin[i % half], pair[i], pair[cell + i]);
}

// Highway's sine is accurate only for moderate arguments.
void set_angle(const Vec* rate, double time, Angle& angle) {
  const Vec period = hn::Set(d, 2 * std::numbers::pi);
  for (int i = 0; i < half; ++i) {
    const Vec whole = rate[i] * hn::Set(d, time);
    const Vec x = hn::NegMulAdd(hn::Round(whole / period), period, whole);
    const auto at_rest = x == hn::Zero(d);
    angle.cos[i] = hn::IfThenElse(at_rest, hn::Set(d, 1), hn::Cos(d, x));
    angle.sin[i] = hn::Sin(d, x);
  }
}

// The modes of one line. `finish(pair, cells)` sees each pair while it is in registers.
template <class Finish>
HWY_INLINE void project(const Lines& all, const Lines::Line line, const Vec* c, Vec* modes,
                        const Finish& finish) {
  const int* const positions = &all.positions[line.first];
  const double* weights = all.vectors[line.length].data();
  for (int pair = 0; 2 * pair < line.length; ++pair, weights += line.length, modes += 2 * cell) {
    Vec sums[2 * cell];
    for (Vec& sum : sums) sum = hn::Zero(d);
    const auto add = [&](int j, Vec* to) HWY_ATTR {
      const Vec* const from = c + Index{positions[j]} * cell;
      for (int i = 0; i < cell; ++i) to[i] = hn::MulAdd(hn::Set(d, weights[j]), from[i], to[i]);
    };
    for (int j = 0; j + 1 < line.length; j += 2) {
      add(j, sums);
      add(j + 1, sums + cell);
    }
    if (line.length % 2 == 1) add(line.length - 1, sums);
    if (2 * pair + 1 < line.length) {
      finish(pair, sums);
      for (int i = cell; i < 2 * cell; ++i) modes[i] = sums[i];
    }
    for (int i = 0; i < cell; ++i) modes[i] = sums[i];
  }
}

HWY_INLINE void expand(const Lines& all, const Lines::Line line, const Vec* modes, Vec* c) {
  const int* const positions = &all.positions[line.first];
  const double* const vectors = all.vectors[line.length].data();
  for (int j = 0; j < line.length; j += 2) {
    const int odd = std::min(j + 1, line.length - 1);
    Vec sums[2 * cell];
    for (Vec& sum : sums) sum = hn::Zero(d);
    const double* weights = vectors;
    const Vec* from = modes;
    for (int pair = 0; pair < line.length / 2; ++pair, weights += line.length, from += 2 * cell) {
      for (int i = 0; i < 2 * cell; ++i)
        sums[i] = hn::MulAdd(hn::Set(d, weights[i < cell ? j : odd]), from[i], sums[i]);
    }
    for (int i = 0; i < cell && line.length % 2 == 1; ++i)
      sums[i] = hn::MulAdd(hn::Set(d, weights[j]), from[i], sums[i]);
    for (int i = 0; i < cell; ++i) c[Index{positions[odd]} * cell + i] = sums[cell + i];
    for (int i = 0; i < cell; ++i) c[Index{positions[j]} * cell + i] = sums[i];
  }
}

// The rates of a line are the whole numbers from its length less one down, in steps of two.
void rotate(const Lines& all, const Waves& waves, int axis, int dimensions, double sign, Vec* c) {
  const auto longest = static_cast<int>(all.rates.size());
  thread_local Buffer scratch;
  auto* const multiples = scratch.reserve<Angle>(2 * Index{longest});
  Vec* const modes = multiples[longest].cos;
  for (int i = 0; i < half; ++i) {
    const Vec along = part_of(waves.wavevector[axis], i);
    Vec across = part_of(waves.wavevector[axis + 1], i);
    const Vec z = part_of(waves.wavevector[2], i);
    if (axis + 2 < dimensions) across = hn::Sqrt(hn::MulAdd(across, across, z * z));
    const Vec length = hn::Sqrt(hn::MulAdd(along, along, across * across));
    const auto vanishes = length == hn::Zero(d);
    const Vec divisor = hn::IfThenElse(vanishes, hn::Set(d, 1), length);
    const Vec cos = hn::IfThenElse(vanishes, divisor, along / divisor);
    const Vec sin = hn::Set(d, sign) * across / divisor;
    Vec p = hn::Zero(d);
    Vec q = hn::Set(d, 1);
    for (int m = 0; m < longest; ++m, turn(cos, sin, p, q)) {
      multiples[m].cos[i] = q;
      multiples[m].sin[i] = p;
    }
  }
  for (const Lines::Line line : all.lines) {
    project(all, line, c, modes, [&](int pair, Vec* cells) HWY_ATTR {
      turn_pair(multiples[line.length - 1 - 2 * pair], 1, cells);
    });
    expand(all, line, modes, c);
  }
}

// Between the rows of k and -k and the cells' two halves. Rows are padded to whole Packs.
template <bool Load>
HWY_INLINE void move_rows(const Waves& waves, int size, Vec* c) {
  for (int i = 0; i < cell; ++i) {
    double* const* const rows = &waves.rows[i / half][i % half * lanes];
    for (int k = 0; k < size; k += lanes) {
      Vec square[lanes];
      for (int j = 0; j < lanes; ++j)
        square[j] = Load ? hn::Load(d, rows[j] + k) : c[Index{k + j} * cell + i];
      transpose(square);
      for (int j = 0; j < lanes; ++j) {
        if (Load) c[Index{k + j} * cell + i] = square[j];
        if (!Load) hn::Store(square[j], d, rows[j] + k);
      }
    }
  }
}

// With X and Y the rows of k and -k, two neighbouring coefficients are (X + conj Y) / 2 and
// (X - conj Y) / 2i. A cell holds (Re, Im) at an even degree, and (Im, -Re) at an odd one.
void separate(const std::vector<char>& is_odd, double factor, Vec* c) {
  const Vec weight = hn::Set(d, factor / 2);
  for (std::size_t k = 0; k < is_odd.size(); k += 2, c += 2 * cell) {
    for (int i = 0; i < half; ++i) {
      const Vec re[2] = {c[i] + c[half + i], c[cell + i] + c[cell + half + i]};
      const Vec im[2] = {c[cell + i] - c[cell + half + i], c[half + i] - c[i]};
      for (std::size_t j = 0; j < 2; ++j) {
        const bool odd = is_odd[std::min(k + j, is_odd.size() - 1)] != 0;
        c[j * cell + i] = weight * (odd ? im[j] : re[j]);
        c[j * cell + half + i] = weight * (odd ? hn::Neg(re[j]) : im[j]);
      }
    }
  }
}

void combine(const std::vector<char>& is_odd, Vec* c) {
  for (std::size_t k = 0; k < is_odd.size(); k += 2, c += 2 * cell) {
    for (int i = 0; i < half; ++i) {
      Vec re[2];
      Vec im[2];
      for (std::size_t j = 0; j < 2; ++j) {
        const bool odd = is_odd[std::min(k + j, is_odd.size() - 1)] != 0;
        re[j] = odd ? hn::Neg(c[j * cell + half + i]) : c[j * cell + i];
        im[j] = odd ? c[j * cell + i] : c[j * cell + half + i];
      }
      c[i] = re[0] - im[1];
      c[half + i] = re[0] + im[1];
      c[cell + i] = re[1] + im[0];
      c[cell + half + i] = re[1] - im[0];
    }
  }
}

Vec* scratch_cells(int size) {
  thread_local Buffer scratch;
  return scratch.reserve<Vec>(round_up(size, Pack::width) * cell);
}

void analyse_waves(const std::vector<Lines>& rotations, const Lines& flight,
                   const std::vector<char>& is_odd, const Waves& waves, double factor,
                   Pack* modes) {
  const auto size = static_cast<int>(is_odd.size());
  const auto dimensions = static_cast<int>(rotations.size()) + 1;
  Vec* const c = scratch_cells(size);
  move_rows<true>(waves, static_cast<int>(round_up(size, 2)), c);
  separate(is_odd, factor, c);
  for (int axis = dimensions - 2; axis >= 0; --axis)
    rotate(rotations[axis], waves, axis, dimensions, 1, c);
  for (const Lines::Line line : flight.lines)
    project(flight, line, c, reinterpret_cast<Vec*>(modes) + Index{line.first} * cell,
            [](int, Vec*) HWY_ATTR {});
}

void synthesise_waves(const std::vector<Lines>& rotations, const Lines& flight,
                      const std::vector<char>& is_odd, const Pack* modes, const Waves& waves) {
  const auto size = static_cast<int>(is_odd.size());
  const auto dimensions = static_cast<int>(rotations.size()) + 1;
  Vec* const c = scratch_cells(size);
  for (Index i = Index{size} * cell; i < round_up(size, Pack::width) * cell; ++i)
    c[i] = hn::Zero(d);
  for (const Lines::Line line : flight.lines)
    expand(flight, line, reinterpret_cast<const Vec*>(modes) + Index{line.first} * cell, c);
  for (int axis = 0; axis + 1 < dimensions; ++axis)
    rotate(rotations[axis], waves, axis, dimensions, -1, c);
  combine(is_odd, c);
  move_rows<false>(waves, static_cast<int>(round_up(size, 2)), c);
}

void fly_waves(const Lines& flight, int dimensions, const Waves& waves, const Frame& frame,
               double time, Pack* packs) {
  Vec wavenumber[half];
  Vec drift[half];
  for (int i = 0; i < half; ++i) {
    Vec squares = drift[i] = hn::Zero(d);
    for (int axis = 0; axis < dimensions; ++axis) {
      const Vec k = part_of(waves.wavevector[axis], i);
      squares = hn::MulAdd(k, k, squares);
      drift[i] = hn::MulAdd(k, hn::Set(d, frame.center[axis]), drift[i]);
    }
    wavenumber[i] = dimensions > 1 ? hn::Sqrt(squares) : part_of(waves.wavevector[0], i);
  }
  // Lines of one length are neighbours.
  thread_local Buffer scratch;
  auto* const angles = scratch.reserve<Angle>(std::ssize(flight.rates));
  Vec* const modes = reinterpret_cast<Vec*>(packs);
  int length = 0;
  for (const Lines::Line line : flight.lines) {
    for (int pair = 0; pair < line.length / 2; ++pair) {
      if (line.length != length)
        set_angle(wavenumber, flight.rates[line.length][pair] * time / frame.scale, angles[pair]);
      turn_pair(angles[pair], line.sign, modes + Index{line.first + 2 * pair} * cell);
    }
    length = line.length;
  }
  if (frame.center == Vector3{}) return;
  Angle phase{};
  set_angle(drift, time, phase);
  for (Vec* c = modes; c != modes + flight.positions.size() * cell; c += cell) {
    for (int i = 0; i < half; ++i) turn(phase.cos[i], phase.sin[i], c[i], c[half + i]);
  }
}

}  // namespace
}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarefy {

HWY_EXPORT(analyse_waves);
HWY_EXPORT(synthesise_waves);
HWY_EXPORT(fly_waves);

void FlightModes::analyse(const Waves& waves, double factor, Pack* modes) const {
  HWY_DYNAMIC_DISPATCH(analyse_waves)(rotations_, flight_, is_odd_, waves, factor, modes);
}

void FlightModes::synthesise(const Pack* modes, const Waves& waves) const {
  HWY_DYNAMIC_DISPATCH(synthesise_waves)(rotations_, flight_, is_odd_, modes, waves);
}

void FlightModes::fly(const Waves& waves, const Frame& frame, double time, Pack* modes) const {
  const auto dimensions = static_cast<int>(rotations_.size()) + 1;
  HWY_DYNAMIC_DISPATCH(fly_waves)(flight_, dimensions, waves, frame, time, modes);
}

}  // namespace rarefy
#endif
