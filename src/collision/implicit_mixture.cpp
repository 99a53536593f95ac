#include "collision/implicit_mixture.hpp"

#include <numbers>

#include "support/buffer.hpp"

namespace rarefy {
namespace {

// With no pivoting, which the blocks do not need: a scaling of the species would make them
// definite.
template <class V>
void factor_in_place(int size, V* a) {
  for (int k = 0; k < size; ++k) {
    const V pivot = a[k * (size + 1)] = 1 / a[k * (size + 1)];
    for (int i = k + 1; i < size; ++i) {
      const V multiple = a[i * size + k] = a[i * size + k] * pivot;
      for (int j = k + 1; j < size; ++j)
        a[i * size + j] = a[i * size + j] - multiple * a[k * size + j];
    }
  }
}

template <class V>
void solve_factored(int size, const V* a, V* x) {
  for (int i = 1; i < size; ++i) {
    for (int j = 0; j < i; ++j) x[i] = x[i] - a[i * size + j] * x[j];
  }
  for (int i = size - 1; i >= 0; --i) {
    for (int j = i + 1; j < size; ++j) x[i] = x[i] - a[i * size + j] * x[j];
    x[i] = x[i] * a[i * (size + 1)];
  }
}

}  // namespace

template <class V>
class ImplicitMixture::Block {
 public:
  Block(const ImplicitMixture& solver, Buffer& scratch,
        std::vector<MixtureExchange::Local<V>>& locals)
      : solver_(solver),
        term_(solver.term_),
        composition_(term_.mixture.composition),
        count_(composition_.count()),
        parts_(composition_.parts()),
        size_(basis_size(term_.order())),
        colliding_(basis_size(term_.quadratic_order())),
        locals_(locals) {
    locals.resize(count_);
    starts_.push_back(0);
    for (int l = 0; l <= term_.quadratic_order(); ++l)
      starts_.push_back(starts_.back() + term_.linearised().size(l) * term_.linearised().size(l));
    const int all = parts_ * size_;
    b_ = scratch.reserve<V>(Index{4} * all + count_ * count_ + starts_.back() +
                            term_.linearised().size(0));
    c_ = b_ + all;
    step_ = c_ + all;
    work_ = step_ + all;
    factors_ = work_ + all;
    blocks_ = factors_ + count_ * count_;
    unknowns_ = blocks_ + starts_.back();
  }

  bool solve(ConstRows b, double a, double scale, const std::vector<double>& densest,
             Rows increment) {
    for (int part = 0; part < parts_; ++part)
      load_block(part_of(b, part, parts_), size_, c_ + part * size_);
    for (int s = 0; s < count_; ++s) densities_[s] = c_[s * size_];
    if (!find_frame(a, scale)) return false;
    enter_frame(densest);
    for (int pair = 0; pair < count_ * count_; ++pair) {
      for (int i = 0; i < width_of<V>; ++i)
        lane(factors_[pair], i) =
            a * term_.mixture.factor(pair / count_, pair % count_, scale * lane(ratio_, i));
    }
    factor_blocks();
    if (!iterate(densest)) return false;

    for (int k = 0; k < parts_ * size_; ++k) c_[k] = c_[k] - b_[k];
    for (int s = 0; s < count_; ++s) c_[s * size_] = 0;
    change_frame(1 / ratio_, velocity_, c_, c_);
    for (int part = 0; part < parts_; ++part)
      store_block(c_ + part * size_, size_, 1, 0, part_of(increment, part, parts_));
    return true;
  }

 private:
  // `shift` is that of the first species.
  void change_frame(const V& ratio, const std::array<V, 3>& shift, const V* in, V* out) const {
    thread_local FrameChange<V> change;
    for (int s = 0; s < count_; ++s) {
      const double root = composition_.root_mass(s);
      change.set(term_.order(), ratio, {root * shift[0], root * shift[1], root * shift[2]});
      solver_.projection_.apply(change, in + s * size_, out + s * size_);
      const int first = composition_.internal_part(s) * size_;
      if (first < 0) continue;
      solver_.projection_.apply(change, in + first, out + first);
      for (int k = first; k < first + size_; ++k) out[k] = ratio * ratio * out[k];
    }
  }

  // The translational temperature at the end needs only to be estimated.
  bool find_frame(double a, double scale) {
    V mass = 0;
    V number = 0;
    V energy = 0;
    V capacity = 0;
    V inside = 0;
    V swapping = 0;
    velocity_.fill(0);
    for (int s = 0; s < count_; ++s) {
      const V* const c = c_ + s * size_;
      const double per_mass = 1 / composition_.mass(s);
      mass += c[0];
      number += per_mass * c[0];
      for (int axis = 0; axis < 3; ++axis) {
        velocity_[axis] += std::sqrt(per_mass) * c[1 + axis];
        energy += per_mass * (c[0] + std::numbers::sqrt2 * c[second_degree_diagonal[axis]]);
      }
      if (composition_.degrees(s) == 0) continue;
      const V own = composition_.degrees(s) * per_mass * c[0];
      capacity += own;
      inside += composition_.degrees(s) * per_mass * c_[composition_.internal_part(s) * size_];
      for (int r = 0; r < count_; ++r)
        swapping += a * term_.mixture.factor(s, r, scale) *
                    term_.linearised().rates()[s * count_ + r].exchange /
                    term_.mixture.molecules[s].collision_number * own * densities_[r];
    }
    for (V& u : velocity_) {
      u = u / mass;
      energy = energy - mass * u * u;
    }
    for (int i = 0; i < width_of<V>; ++i) {
      if (!(lane(mass, i) > 0 && lane(number, i) > 0 && lane(energy, i) > 0)) return false;
      double theta = lane(energy, i) / (3 * lane(number, i));
      if (lane(capacity, i) > 0 && lane(swapping, i) > 0) {
        const double mean =
            (lane(energy, i) + lane(inside, i)) / (3 * lane(number, i) + lane(capacity, i));
        theta = mean + (theta - mean) / (1 + lane(swapping, i) / lane(capacity, i));
      }
      lane(ratio_, i) = 1 / std::sqrt(theta);
    }
    return true;
  }

  // Moves b from c_ to b_, in the frame that each lane will use.
  void enter_frame(const std::vector<double>& densest) {
    const V back = 0 - ratio_;
    change_frame(ratio_, {back * velocity_[0], back * velocity_[1], back * velocity_[2]}, c_, b_);
    for (int s = 0; s < count_; ++s) {
      const V own = sum_of_squares(b_ + s * size_ + 1, size_ - 1);
      const V common = sum_of_squares(c_ + s * size_ + 1, size_ - 1);
      for (int i = 0; i < width_of<V>; ++i) {
        const double amount = std::max(lane(densities_[s], i), 1e-3 * densest[s]);
        if (!(lane(own, i) > std::max(amount * amount, 4 * lane(common, i)))) continue;
        lane(ratio_, i) = 1;
        for (V& u : velocity_) lane(u, i) = 0;
        for (int k = 0; k < parts_ * size_; ++k) lane(b_[k], i) = lane(c_[k], i);
      }
    }
  }

  void factor_blocks() {
    for (int l = 0; l <= term_.quadratic_order(); ++l) {
      const int size = term_.linearised().size(l);
      V* const block = blocks_ + starts_[l];
      term_.linearised().fill(l, densities_.data(), factors_, block);
      for (int i = 0; i < size * size; ++i) block[i] = (i % (size + 1) == 0 ? 1 : 0) - block[i];
      factor_in_place(size, block);
    }
  }

  // One l and m of all species, among the Burnett coefficients in work_.
  void solve_channels(int l, int m) {
    const int channels = radial_count(term_.quadratic_order(), l);
    const int size = term_.linearised().size(l);
    const auto place = [&](int i) -> V& {
      return i < count_ * channels
                 ? work_[i / channels * size_ + channel_start(i % channels, l) + m]
                 : work_[(i - count_ * (channels - 1)) * size_ + channel_start(0, l) + m];
    };
    for (int i = 0; i < size; ++i) unknowns_[i] = place(i);
    solve_factored(size, blocks_ + starts_[l], unknowns_);
    for (int i = 0; i < size; ++i) place(i) = unknowns_[i];
  }

  // step <- (I - a L)^-1 step, where internal energy is taken as e - theta_i f.
  void damp() {
    const BurnettBasis& basis = term_.tables.of(0, 0).basis();
    const auto carry = [&](double sign) {
      for (int part = count_; part < parts_; ++part) {
        const int s = composition_.species_of(part);
        const V carried = sign * locals_[s].temperature;
        for (int k = 0; k < size_; ++k) step_[part * size_ + k] += carried * step_[s * size_ + k];
      }
    };
    const auto coupled = [&](int part) { return part < count_ ? colliding_ : basis_size(1); };
    carry(-1);
    for (int part = 0; part < parts_; ++part)
      basis.from_hermite.apply(coupled(part), step_ + part * size_, work_ + part * size_);
    for (int l = 0; l <= term_.quadratic_order(); ++l) {
      for (int m = 0; m <= 2 * l; ++m) solve_channels(l, m);
    }
    for (int part = 0; part < parts_; ++part) {
      V* const own = step_ + part * size_;
      basis.to_hermite.apply(coupled(part), work_ + part * size_, own);
      const V kept = 1 / (1 + (part < count_ ? term_.tail_rate(part, densities_.data(), factors_)
                                             : locals_[composition_.species_of(part)].relaxation));
      for (int k = coupled(part); k < size_; ++k) own[k] = kept * own[k];
    }
    carry(1);
  }

  // A lane that has converged is left alone, so no lane's result depends on its neighbours.
  bool iterate(const std::vector<double>& densest) {
    constexpr double tolerance = 1e-12;
    constexpr int most_steps = 80;
    std::fill_n(c_, parts_ * size_, 0);
    for (int part = 0; part < parts_; ++part)
      c_[part * size_] = densities_[composition_.species_of(part)];
    V before = 0;
    V active = 1;
    for (int iteration = 0; iteration < most_steps; ++iteration) {
      term_.evaluate(c_, factors_, step_, locals_.data());
      for (int k = 0; k < parts_ * size_; ++k) step_[k] += b_[k] - c_[k];
      damp();
      V change = 0;
      for (int part = 0; part < parts_; ++part) {
        const double unit = densest[composition_.species_of(part)];
        if (unit > 0)
          change += sum_of_squares(step_ + part * size_, size_) * (1 / unit) * (1 / unit);
      }
      for (int k = 0; k < parts_ * size_; ++k) c_[k] += active * step_[k];
      bool done = true;
      for (int i = 0; i < width_of<V>; ++i) {
        const double now = std::sqrt(lane(change, i));
        if (!std::isfinite(now)) return false;
        // A contraction by r = now / before leaves an error of now r / (1 - r).
        if (now <= tolerance || now * now <= tolerance * (lane(before, i) - now))
          lane(active, i) = 0;
        lane(before, i) = now;
        done = done && lane(active, i) == 0;
      }
      if (done) return true;
    }
    return false;
  }

  EachSpecies<V> densities_{};
  V ratio_ = 0;
  std::array<V, 3> velocity_{};
  const ImplicitMixture& solver_;
  const MixtureTerm& term_;
  const Composition& composition_;
  int count_;
  int parts_;
  int size_;
  int colliding_;
  std::vector<MixtureExchange::Local<V>>& locals_;
  std::vector<int> starts_;  // of each l among the blocks
  V* b_ = nullptr;
  V* c_ = nullptr;
  V* step_ = nullptr;
  V* work_ = nullptr;
  V* factors_ = nullptr;
  V* blocks_ = nullptr;
  V* unknowns_ = nullptr;
};

template <class V>
bool ImplicitMixture::solve(ConstRows b, double a, double scale, const std::vector<double>& densest,
                            Rows increment) const {
  thread_local Buffer scratch;
  thread_local std::vector<MixtureExchange::Local<V>> locals;
  return Block<V>(*this, scratch, locals).solve(b, a, scale, densest, increment);
}

template bool ImplicitMixture::solve<double>(ConstRows, double, double, const std::vector<double>&,
                                             Rows) const;
template bool ImplicitMixture::solve<Pack>(ConstRows, double, double, const std::vector<double>&,
                                           Rows) const;

}  // namespace rarefy
