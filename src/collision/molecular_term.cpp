#include "collision/molecular_term.hpp"

#include "support/buffer.hpp"

namespace rarefy {
namespace {

template <class Double>
RowsOf<Double> second_half(RowsOf<Double> rows) {
  return {rows.data + rows.stride / 2, rows.stride, rows.count};
}

// f and e of one block, their changes, and rows for the elastic term.
template <class V>
struct MolecularBlock {
  MolecularBlock(ConstRows c, int size) {
    thread_local Buffer blocks;
    thread_local Buffer spare;
    f = blocks.reserve<V>(Index{5} * size);
    e = f + size;
    change = e + size;
    internal = change + size;
    work = internal + size;
    rows = {spare.reserve(Pack::width * c.stride), c.stride, c.count};
    load_block(c, size, f);
    load_block(second_half(c), size, e);
    std::fill_n(internal, size, 0);
  }
  [[nodiscard]] ConstRows filled() const { return {rows.data, rows.stride, rows.count}; }

  V* f;
  V* e;
  V* change;
  V* internal;
  V* work;
  Rows rows{};
};

}  // namespace

MolecularTerm::MolecularTerm(const CollisionTerm& elastic, const Molecule& molecule,
                             const Symmetry& symmetry)
    : elastic_(elastic),
      exchange_(molecule, elastic.linearised(), elastic.order(), symmetry),
      viscosity_(elastic.linearised().viscosity()),
      size_(basis_size(elastic.order())) {}

double MolecularTerm::rate_at(double density, double temperature) const {
  return density * std::pow(std::abs(temperature), elastic_.tables().gamma() / 2) / viscosity_;
}

template <class V>
void MolecularTerm::apply(ConstRows c, double factor, double keep, Rows out) const {
  const MolecularBlock<V> block(c, size_);
  elastic_.apply<V>(c, 1, 0, block.rows);
  load_block(block.filled(), size_, block.change);
  InternalExchange::Local<V> local{local_maxwellian(block.f, {}), 0, 0};
  for (int i = 0; i < width_of<V>; ++i)
    lane(local.rate, i) = rate_at(lane(block.f[0], i), lane(local.shape.temperature[0], i));
  local.relaxation = local.rate;
  exchange_.measure(block.f, block.e, HUGE_VAL, local);
  exchange_.add_to_gas(local, block.change);
  exchange_.find_internal(local, block.f, block.e, block.change, block.internal);
  store_block(block.change, size_, factor, keep, out);
  store_block(block.internal, size_, factor, keep, second_half(out));
}

// The mean temperature stays, and the gap shrinks by 1 + a r / Z, with r at the end. Leaves the
// temperatures of the end in `local`, and a r as its rates.
template <class V>
bool MolecularTerm::relax_temperatures(double a, const V& internal_energy,
                                       InternalExchange::Local<V>& local) const {
  const Molecule& molecule = exchange_.molecule;
  const double share = molecule.internal_degrees / (3 + molecule.internal_degrees);
  for (int i = 0; i < width_of<V>; ++i) {
    const double density = lane(local.shape.density, i);
    double& theta = lane(local.shape.temperature[0], i);
    if (!(density > 0 && theta > 0)) return false;
    const double first = theta - lane(internal_energy, i) / density;
    const double mean = theta - share * first;
    double before = 0;
    for (int pass = 0; pass < 100 && std::abs(theta - before) > 1e-15 * theta; ++pass) {
      before = theta;
      lane(local.rate, i) = a * rate_at(density, theta);
      lane(local.gap, i) = first / (1 + lane(local.rate, i) / molecule.collision_number);
      theta = mean + share * lane(local.gap, i);
    }
  }
  local.relaxation = local.rate;
  exchange_.exchange_alone(local);
  return true;
}

// The temperatures come first. The internal heat flux is then linear in the translational one,
// which leaves one equation for f. With f known, that for e is diagonal.
template <class V>
bool MolecularTerm::solve(const ImplicitSolver& solver, ConstRows b, double a,
                          Rows increment) const {
  const MolecularBlock<V> block(b, size_);
  const auto& [f, e, change, internal, work, rows] = block;
  InternalExchange::Local<V> local{local_maxwellian(f, {}), 0, 0};
  if (!relax_temperatures(a, e[0], local)) return false;
  std::fill_n(change, size_, 0);
  exchange_.add_to_gas(local, change);
  const double half = exchange_.molecule.internal_degrees / 2;
  const V gained = -3 / (std::numbers::sqrt2 * half) * change[second_degree_diagonal[0]];
  for (int k = 0; k < size_; ++k) work[k] = f[k] + change[k];
  store_block(work, size_, 1, 0, rows);

  const HeatFluxRates& rates = exchange_.rates;
  const std::array<V, 3>& u = local.shape.velocity;
  const V tau = local.rate;
  const V kept = 1 / (1 + rates.ii * tau);
  ImplicitSolver::HeatSource<V> heat{tau * (rates.inelastic - rates.ti * rates.it * tau * kept),
                                     {}};
  std::array<V, 3> flux;
  for (int axis = 0; axis < 3; ++axis) {
    flux[axis] = kept * (e[1 + axis] - u[axis] * e[0]);
    heat.given[axis] = -rates.ti * half * tau * flux[axis];
  }
  if (!solver.solve<V>(block.filled(), a, increment, &heat)) return false;
  load_block({increment.data, increment.stride, increment.count}, size_, work);
  for (int k = 0; k < size_; ++k) {
    change[k] += work[k];
    f[k] += change[k];
  }
  store_block(change, size_, 1, 0, increment);

  const CentralMoments<V> own(f[0], f, elastic_.order(), u, local.shape.temperature[0]);
  V* const trial = work;
  std::copy_n(e, size_, trial);
  trial[0] += gained;
  for (int axis = 0; axis < 3; ++axis)
    trial[1 + axis] =
        u[axis] * trial[0] + flux[axis] - rates.it / half * tau * kept * own.heat_flux[axis];
  exchange_.measure(f, trial, HUGE_VAL, local);
  exchange_.find_internal(local, f, trial, change, internal);
  const V share = 1 / (1 + tau);
  for (int k = 0; k < size_; ++k) internal[k] = share * (internal[k] + tau * (trial[k] - e[k]));
  internal[0] = gained;
  store_block(internal, size_, 1, 0, second_half(increment));
  return true;
}

template void MolecularTerm::apply<double>(ConstRows, double, double, Rows) const;
template void MolecularTerm::apply<Pack>(ConstRows, double, double, Rows) const;
template bool MolecularTerm::solve<double>(const ImplicitSolver&, ConstRows, double, Rows) const;
template bool MolecularTerm::solve<Pack>(const ImplicitSolver&, ConstRows, double, Rows) const;

}  // namespace rarefy
