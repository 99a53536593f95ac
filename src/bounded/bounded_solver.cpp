#include "bounded/bounded_solver.hpp"

#include <utility>

#include "bounded/resolution.hpp"

namespace rarefy {

BoundedSolver::BoundedSolver(const Problem& problem, const Domain& domain, const Solution& start)
    : problem_(problem),
      owned_geometry_(problem.region->part(domain)),
      geometry_(*owned_geometry_),
      readings_(geometry_, problem.gas_constant),
      state_(start.state) {
  discretise({start.field.at_order(state_.order.order)});
  if (start.read_array) read_parts(start, "faces", faces());
}

void BoundedSolver::discretise(const Iteration::Handover& start) {
  iteration_.reset();
  iteration_ = std::make_unique<Iteration>(
      problem_, geometry_, state_, orders_of(problem_, state_, state_.order.order), seconds_);
  iteration_->set_time(state_.time);
  iteration_->take_over(start);
}

std::span<double> BoundedSolver::faces() const {
  const Discretisation& space = iteration_->space;
  return {iteration_->iterate().data() + space.faces_start(),
          static_cast<std::size_t>(space.size() - space.faces_start())};
}

void BoundedSolver::read_parts(const Solution& start, const std::string& name,
                               std::span<double> values) const {
  const Composition& composition = problem_.composition;
  const std::size_t size = values.size() / composition.parts();
  for (int part = 0; part < composition.parts(); ++part)
    start.read_array(composition.prefix(part) + name, values.subspan(part * size, size));
}

void BoundedSolver::add_parts(const std::string& name, std::span<const double> values,
                              std::vector<StoredArray>& arrays) const {
  const Composition& composition = problem_.composition;
  const std::size_t size = values.size() / composition.parts();
  for (int part = 0; part < composition.parts(); ++part)
    arrays.push_back({composition.prefix(part) + name, values.subspan(part * size, size)});
}

const Field& BoundedSolver::field() {
  if (!field_) field_ = iteration_->space.field_of(iteration_->iterate().data());
  return *field_;
}

std::vector<SurfacePoint> BoundedSolver::surface_points() const {
  return readings_.surface_points(*iteration_);
}

void BoundedSolver::add_wall_temperatures(std::vector<StoredArray>& arrays) const {
  if (std::ranges::none_of(geometry_.region.surfaces, &Surface::is_thermal)) return;
  wall_temperatures_.clear();
  for (const SurfacePoint& point : surface_points()) {
    const auto& [x, y, z] = point.position;
    wall_temperatures_.insert(wall_temperatures_.end(),
                              {point.temperature, point.surface, x, y, z, point.normal[0],
                               point.normal[1], point.normal[2]});
  }
  arrays.push_back({"wall_temperatures", wall_temperatures_});
}

std::vector<Notice> BoundedSolver::take_notices() {
  if (iteration_->lu_has_failed() && !std::exchange(told_of_lu_, true)) {
    notices_.push_back(
        {"the LU of the low-order correction failed, for want of memory or on a zero pivot, so "
         "GMRES takes its place. The answer is the same, but may take longer",
         true});
  }
  return std::exchange(notices_, {});
}

void BoundedSolver::take_stock() {
  const PhaseTimer timer(seconds_, &Timings::diagnostics);
  field_.reset();
  loads_ = readings_.loads(*iteration_);
  const Survey& survey = iteration_->measured();
  measures_ = {survey.invariants,
               survey.indicator,
               error_in_space(*iteration_),
               std::max(0.0, state_.bounded.order_error.weighed),
               iteration_->orders.collision_order,
               geometry_.domain.grid.mesh ? iteration_->orders.directions : 0};
}

}  // namespace rarefy
