#include "bounded/source.hpp"

#include <cmath>

namespace rarefy {

// The collisions of up to eight consecutive points.
class Source::Block {
 public:
  Block(Source& source, Index first, int points)
      : source_(source),
        space_(source.space_),
        first_(first),
        points_(points),
        count_(space_.count()),
        packed_(static_cast<int>(source.positions_.size())),
        size_(basis_size(space_.contents.order)),
        colliding_(basis_size(source.collision_order_)) {
    thread_local Buffer scratch;
    const Index parts = space_.parts();
    rows_ =
        scratch.reserve<Pack>(parts * (packed_ + 2 * size_) + Index{2} * count_ * (size_ + count_));
    c_ = rows_ + parts * packed_;
    change_ = c_ + parts * size_;
    factors_ = change_ + parts * size_;
    spare_ = factors_ + count_ * count_;
  }

  void collide(const double* x) {
    for (int part = 0; part < space_.parts(); ++part) load(x, part);
    for (int i = 0; i < Pack::width; ++i) {
      double number = 0;
      for (int s = 0; s < count_; ++s) number += space_.species[s].number * lane(c_[s * size_], i);
      for (int pair = 0; pair < count_ * count_; ++pair)
        lane(factors_[pair], i) =
            number > 0 ? source_.factors_[pair] * source_.shares_[element_of(i)] : 0;
    }
    source_.kernel_->apply(c_, factors_, size_, change_);
    if (source_.safeguards_.is_balanced != 0) subtract_spurious(x);

    thread_local std::vector<MixtureExchange::Local<Pack>> locals;
    locals.resize(count_);
    for (int s = 0; s < count_; ++s) {
      const Pack rate = rate_of(s);
      locals[s].shape = held_maxwellians(c_ + s * size_);
      Pack* const change = change_ + s * size_;
      const Pack* const c = c_ + s * size_;
      if (size_ == colliding_) continue;
      expand_gaussian(locals[s].shape, Frame{}, source_.collision_order_ + 1, space_.contents.order,
                      [change](int k, const Pack& m) { change[k] = m; });
      for (const int k : source_.positions_) {
        if (k >= colliding_) change[k] = rate * (change[k] - c[k]);
      }
    }
    if (source_.exchange_) exchange(locals.data());
    for (int part = 0; part < space_.parts(); ++part) store(part);
  }

 private:
  [[nodiscard]] Index element_of(int i) const {
    return (first_ + std::min(i, points_ - 1)) / space_.points;
  }
  [[nodiscard]] Pack rate_of(int s) const {
    Pack rate;
    for (int i = 0; i < Pack::width; ++i) lane(rate, i) = source_.rate(s, element_of(i));
    return rate;
  }
  [[nodiscard]] Index start_of(int part) const {
    return space_.rows_start(part) + first_ * space_.stride;
  }

  void load(const double* x, int part) {
    Pack* const row = rows_ + part * packed_;
    Pack* const c = c_ + part * size_;
    load_block({x + start_of(part), space_.stride, points_}, packed_, row);
    // The kernel ignores round-off that breaks the symmetry, so it must relax here or else would
    // grow.
    for (const auto& ring : source_.rings_) {
      Pack amount = 0;
      for (const auto& [position, weight] : ring) amount += weight * row[position];
      for (const auto& [position, weight] : ring) row[position] = weight * amount;
    }
    std::fill_n(c, std::min(size_, std::max(basis_size(3), part < count_ ? colliding_ : 0)), 0);
    for (int k = 0; k < packed_; ++k) c[source_.positions_[k]] = row[k];
    c[0] += Contents::background;
  }

  void store(int part) {
    Pack* const row = rows_ + part * packed_;
    const Pack* const change = change_ + part * size_;
    const Pack rate = rate_of(space_.composition.species_of(part));
    for (int k = 0; k < packed_; ++k) row[k] = rate * row[k] + change[source_.positions_[k]];
    store_block(row, packed_, 1, 0,
                {source_.values_.data() + start_of(part), space_.stride, points_});
  }

  // See Safeguards.
  void subtract_spurious(const double* x) {
    EachSpecies<Gaussian<Pack>> common;
    for (int i = 0; i < Pack::width; ++i) {
      const auto point = static_cast<int>((first_ + std::min(i, points_ - 1)) % space_.points);
      const EachSpecies<LocalState> states =
          space_.states_of(space_.mixed_at(x, element_of(i), point));
      for (int s = 0; s < count_; ++s) states[s].put_in(common[s], i);
    }
    Pack* const spurious = spare_ + count_ * size_;
    for (int s = 0; s < count_; ++s)
      expand_gaussian(common[s], Frame{}, 0, source_.collision_order_,
                      [c = spare_ + s * size_](int k, const Pack& m) { c[k] = m; });
    source_.kernel_->apply(spare_, factors_, size_, spurious);
    for (int s = 0; s < count_; ++s) {
      for (int k = s * size_; k < s * size_ + colliding_; ++k)
        change_[k] = change_[k] - spurious[k];
    }
  }

  // In one gas, internal energy relaxes at the element's own nu.
  void exchange(MixtureExchange::Local<Pack>* locals) {
    EachSpecies<Pack> temperatures;
    for (int s = 0; s < count_; ++s) temperatures[s] = locals[s].shape.temperature[0];
    warm_factors(source_.tables_->mixture, temperatures.data(), factors_, spare_);
    source_.exchange_->measure(c_, size_, spare_, Walls::hottest, locals);
    if (count_ == 1) locals[0].relaxation = rate_of(0);
    source_.exchange_->apply(locals, c_, size_, change_);
  }

  Source& source_;
  const Discretisation& space_;
  Index first_;
  int points_;
  int count_;
  int packed_;
  int size_;
  int colliding_;
  // Each has the parts in turn. Beyond the colliding degrees, only the packed coefficients are set.
  Pack* rows_;  // packed, and without the background
  Pack* c_;
  Pack* change_;
  Pack* factors_;
  Pack* spare_;
};

Source::Source(const Problem& problem, const Discretisation& space, const State& state,
               const Orders& orders)
    : problem_(problem),
      space_(space),
      safeguards_(state.bounded.safeguards),
      values_(space.faces_start()),
      rates_(space.count() * space.geometry.elements.size()),
      shares_(space.geometry.elements.size(), 1) {
  const std::vector<MultiIndex>& packed = space.contents.packed;
  for (int to = 0; to < std::ssize(packed); ++to) {
    positions_.push_back(index_of(packed[to]));
    for (int axis = 0; axis < 3 && problem.acceleration; ++axis) {
      const int from = space.contents.position_of(moved(packed[to], axis, -1));
      if (from >= 0) pushes_.push_back({axis, from, to, square_roots[packed[to][axis]]});
    }
  }
  if (!problem.tables) return;
  collision_order_ = orders.collision_order;
  tables_ = problem.tables_up_to(collision_order_);
  pairs_ = PairRates::of_all(*tables_, collision_order_);
  factors_.resize(pairs_.size());
  if (space.composition.is_molecular())
    exchange_.emplace(*tables_, pairs_, collision_order_, space.contents.order, state.symmetry);
  space.geometry.domain.ranks.together([&] {
    kernel_.emplace(*tables_, state.symmetry,
                    space.geometry.points() > 0 ? orders.kernel : KernelKind::factored);
  });
  kernel_->set_order(collision_order_);
  likeness_.emplace(tables_->mixture, pairs_, collision_order_, space.contents);
  if (state.symmetry.axis >= 0) find_rings(state.symmetry.axis);
}

// Among the coefficients of one degree 2 m across the axis, only the multiple of
// sqrt(C(2 j, j) C(2 m - 2 j, m - j)) / 2^m, which has the norm 1, is the same after any turn.
void Source::find_rings(int axis) {
  const auto central = [](int j) {
    double product = 1;
    for (int i = 1; i <= j; ++i) product *= (2.0 * i - 1) / (2 * i);
    return product;
  };
  for (int along = 0; along <= collision_order_; ++along) {
    for (int m = 1; along + 2 * m <= collision_order_; ++m) {
      auto& ring = rings_.emplace_back();
      for (int j = 0; j <= m; ++j) {
        MultiIndex k{};
        k[axis] = along;
        k[(axis + 1) % 3] = 2 * j;
        k[(axis + 2) % 3] = 2 * (m - j);
        const int position = space_.contents.position_of(k);
        if (position >= 0) ring.emplace_back(position, std::sqrt(central(j) * central(m - j)));
      }
    }
  }
}

void Source::set_time(double time, double dilution) {
  const Geometry& geometry = space_.geometry;
  const double beta = space_.frame.scale;
  for (int pair = 0; pair < std::ssize(factors_); ++pair) {
    const int s = pair / space_.count();
    const int r = pair % space_.count();
    factors_[pair] = space_.species[s].frame.scale * tables_->mixture.factor(s, r, beta) *
                     space_.species[r].density_unit / (problem_.knudsen(time) * dilution);
  }
  if (!problem_.acceleration) return;
  geometry.domain.ranks.together([&] {
    if (!accelerations_.empty() && !problem_.acceleration_varies) return;
    accelerations_.clear();
    for (Index element = 0; element < geometry.count(); ++element) {
      for (int point = 0; point < space_.points; ++point) {
        const Vector3 a = problem_.acceleration(geometry.position(element, point), time);
        accelerations_.push_back({beta * beta * a[0], beta * beta * a[1], beta * beta * a[2]});
      }
    }
  });
}

double Source::factor_at(int pair, double temperature) const {
  return factors_[pair] * std::pow(temperature, pairs_[pair].gamma / 2);
}

double Source::rate_of(int s, const EachSpecies<LocalState>& states) const {
  double rate = 0;
  for (int r = 0, pair = s * space_.count(); r < space_.count() && kernel_; ++r, ++pair)
    rate += factor_at(pair, states[s].temperature) * pairs_[pair].tail * states[r].density;
  return rate;
}

double Source::rate_in(const double* x, Index element) const {
  const EachSpecies<LocalState> states = space_.states_of(space_.mean_of(x, element));
  double largest = 0;
  for (int s = 0; s < space_.count(); ++s) largest = std::max(largest, rate_of(s, states));
  return largest;
}

// With r the root mean square of the density's variation over its mean, the free path becomes at
// least 3 r^2 of the element's width. A resolved shock has both r and nu h small, and is left
// alone.
double Source::share_in_shock(const double* x, Index element) const {
  const double mean = space_.mean_of(x, element).whole[0];
  if (!(mean > 1e-100)) return 1;
  double variance = 0;
  for (int point = 0; point < space_.points; ++point) {
    double density = Contents::background;
    for (int s = 0; s < space_.count(); ++s)
      density += space_.species[s].number * *space_.at(x, element, point, s);
    variance += space_.geometry.share(element, point) * std::pow(density / mean - 1, 2);
  }
  return 1 / std::hypot(
                 1.0, 3 * variance * space_.geometry.elements[element].size * rate_in(x, element));
}

void Source::find_rates(const double* x, double shift) {
  const Geometry& geometry = space_.geometry;
  geometry.for_each([&](Index element) {
    if (safeguards_.captures_shocks != 0) shares_[element] = share_in_shock(x, element);
    const EachSpecies<LocalState> states = space_.states_of(space_.mean_of(x, element));
    for (int s = 0; s < space_.count(); ++s)
      rates_[s * geometry.count() + element] =
          shares_[element] * rate_of(s, states) + shift * space_.composition.root_mass(s);
  });
}

void Source::evaluate(const double* x, double shift) {
  const Geometry& geometry = space_.geometry;
  const Composition& composition = space_.composition;
  find_rates(x, 0);
  parallel_ranges(geometry.points(), Pack::width, [&](Index first, Index last) {
    const Index stride = space_.stride;
    if (kernel_) Block(*this, first, static_cast<int>(last - first)).collide(x);
    for (int part = 0; part < space_.parts(); ++part) {
      const double* const c = x + space_.rows_start(part);
      double* const values = values_.data() + space_.rows_start(part);
      const double mass = composition.mass(composition.species_of(part));
      if (!kernel_) std::fill(values + first * stride, values + last * stride, 0);
      for (Index point = first; point < last; ++point) {
        for (const auto& [axis, from, to, root] : pushes_) {
          values[point * stride + to] +=
              root * mass * accelerations_[point][axis] *
              (c[point * stride + from] + (from == 0 ? Contents::background : 0));
        }
      }
    }
  });
  for (Index i = 0; i < std::ssize(rates_); ++i)
    rates_[i] += shift * composition.root_mass(static_cast<int>(i / geometry.count()));
}

// A degree's rate follows its mean speed against the gas, which may be off the frame.
void Source::damp_species(int s, Index element, const EachSpecies<LocalState>& means,
                          double opacity, const double* x, double* next) const {
  // Anderson's method copes with a mild overshoot, and the slow modes of a degree suffer from
  // damping.
  constexpr double share_damped = 0.35;
  using ByDegree = std::array<double, max_collision_order + 1>;
  const double spread = 3 * means[s].spread();
  const double rate = rate_of(s, means);
  EachSpecies<ByDegree> ratios;
  for (int r = 0, pair = s * space_.count(); r < space_.count(); ++r, ++pair) {
    for (int degree = 4; degree <= collision_order_; ++degree)
      ratios[r][degree] = share_damped * pairs_[pair].fastest[degree] / rate *
                          factor_at(pair, (degree + 3 + spread) / (degree + 6));
  }
  const std::vector<MultiIndex>& packed = space_.contents.packed;
  const int internal = space_.composition.internal_part(s);
  const double carried = internal >= 0 ? space_.internal_temperature(x, element, s) : 0;
  for (int point = 0; point < space_.points; ++point) {
    std::array<double, max_order + 1> cuts{};
    for (int degree = 4; degree <= collision_order_; ++degree) {
      double ratio = 0;
      for (int r = 0; r < space_.count(); ++r)
        ratio += ratios[r][degree] * (Contents::background + *space_.at(x, element, point, r));
      cuts[degree] = 1 - 1 / (1 + opacity * std::max(0.0, ratio - 1));
    }
    const double* const from = space_.at(x, element, point, s);
    double* const to = space_.at(next, element, point, s);
    for (std::size_t k = 0; k < packed.size() && internal >= 0; ++k)
      space_.at(next, element, point, internal)[k] -=
          carried * cuts[degree_of(packed[k])] * (to[k] - from[k]);
    for (std::size_t k = 0; k < packed.size(); ++k)
      to[k] -= cuts[degree_of(packed[k])] * (to[k] - from[k]);
  }
}

void Source::damp(const double* x, double* next, double opacity, double least_density) const {
  if (!kernel_) return;
  space_.geometry.for_each([&](Index element) {
    const Discretisation::Mixed mean = space_.mean_of(x, element);
    if (!(mean.whole[0] >= std::max(least_density, 1e-99))) return;
    const EachSpecies<LocalState> means = space_.states_of(mean);
    for (int s = 0; s < space_.count(); ++s) damp_species(s, element, means, opacity, x, next);
  });
}

void Source::jacobian(Index element, int point, const EachSpecies<LocalState>& states,
                      double* block) const {
  const std::vector<MultiIndex>& low = space_.contents.low;
  const int size = space_.low.count;
  std::fill_n(block, size * size, 0);
  thread_local std::vector<double> factors;
  factors.clear();
  for (int pair = 0; pair < std::ssize(pairs_); ++pair)
    factors.push_back(shares_[element] * factor_at(pair, states[0].temperature));
  if (likeness_) likeness_->add_jacobian(states.data(), factors.data(), size, block);
  if (exchange_)
    exchange_->add_jacobian(states.data(), factors.data(), space_.contents,
                            space_.internal_contents, block);
  for (int row = 0, first = 0; row < size; ++row) {
    const int part = space_.low_places[row].first;
    if (part != space_.low_places[first].first) first = row;
    const int s = space_.composition.species_of(part);
    const MultiIndex& k = low[row - first];
    if (kernel_ && degree_of(k) > collision_order_)
      block[row * size + row] -= shares_[element] * rate_of(s, states);
    for (int column = first; column < row && !accelerations_.empty(); ++column) {
      for (int axis = 0; axis < 3; ++axis) {
        if (moved(low[column - first], axis, 1) == k)
          block[row * size + column] += square_roots[k[axis]] * space_.composition.mass(s) *
                                        accelerations_[element * space_.points + point][axis];
      }
    }
  }
}

}  // namespace rarefy
