#include "rarefy/simulation.hpp"

#include <stdexcept>

#include "deck/problem.hpp"
#include "run/method.hpp"
#include "solver/solver.hpp"

namespace rarefy {

struct Simulation::Parts {
  Parts(const Deck& deck, MPI_Comm communicator)
      : ranks(communicator), settings(settings_of(deck)), domain(settings.grid, ranks) {
    const MemoryBudget memory(settings, ranks, find_placement(ranks).node_ranks);
    Solution start = method_of(settings).initial_solution(settings, domain, memory);
    problem = problem_of(settings, ranks, [memory](int order) { return memory.spare(order); });
    solver = method_of(settings).make_solver(settings, problem, domain, memory, std::move(start));
  }

  void march(bool go_on, double limit) {
    const auto after_step = [&] {
      method_of(settings).note_resolution(settings, *solver, solver->state().time >= limit, record);
      for (Notice& notice : solver->take_notices()) {
        if (notice.is_warning) settings.warnings.push_back(std::move(notice.text));
      }
      return go_on;
    };
    solver->march(after_step, limit);
  }

  [[nodiscard]] Index checked(std::int64_t index) const {
    if (index < 0 || index >= domain.slab.points)
      throw std::out_of_range("not a point of this rank");
    return index;
  }

  [[nodiscard]] int checked_component(int component) const {
    if (component < 0 || component >= settings.gas.count())
      throw std::out_of_range("not a component of the gas");
    return component;
  }

  [[nodiscard]] MolecularMoments moments(std::int64_t index) const {
    return solver->field().moments(checked(index), solver->state().frame);
  }

  Communicator ranks;
  Settings settings;
  Domain domain;
  Problem problem;
  std::unique_ptr<Solver> solver;
  Record record;
};

Simulation::Simulation(const Deck& deck, MPI_Comm communicator)
    : parts_(std::make_unique<Parts>(deck, communicator)) {}
Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::step() { parts_->march(parts_->problem.steady.has_value(), HUGE_VAL); }

void Simulation::advance_to(double time) { parts_->march(true, time); }

bool Simulation::finished() const { return parts_->solver->finished(); }
double Simulation::time() const { return parts_->solver->state().time; }
std::int64_t Simulation::steps() const { return parts_->solver->state().step; }
int Simulation::order() const { return parts_->solver->state().order.order; }
double Simulation::scale() const { return parts_->solver->state().frame.scale; }
std::array<double, 3> Simulation::center() const { return parts_->solver->state().frame.center; }
double Simulation::indicator() const { return parts_->solver->measures().indicator; }
std::int64_t Simulation::iterations() const { return parts_->solver->state().bounded.iterations; }
double Simulation::residual() const { return parts_->solver->state().bounded.residual; }
std::vector<SurfaceLoad> Simulation::surfaces() const {
  const std::vector<SurfaceReport> reports = surface_reports();
  return {reports.begin(), reports.end()};
}
std::vector<SurfaceReport> Simulation::surface_reports() const { return parts_->solver->loads(); }

std::vector<std::string> Simulation::warnings() const {
  std::vector<std::string> warnings = parts_->settings.warnings;
  for (const Shortfall& shortfall :
       method_of(parts_->settings).shortfalls(parts_->settings, parts_->record, *parts_->solver)) {
    if (!shortfall.text.empty()) warnings.push_back(shortfall.text);
  }
  return warnings;
}

double Simulation::volume(std::int64_t index) const {
  return parts_->domain.grid.volume(first_point() + parts_->checked(index));
}
std::int64_t Simulation::first_point() const { return parts_->domain.slab.first_point; }
std::int64_t Simulation::local_points() const { return parts_->domain.slab.points; }

std::array<double, 3> Simulation::position(std::int64_t index) const {
  return parts_->domain.grid.position(first_point() + parts_->checked(index));
}

Moments Simulation::moments(std::int64_t index) const {
  Moments result = parts_->moments(index);
  result.temperature /= parts_->problem.gas_constant;
  return result;
}

double Simulation::translational_temperature(std::int64_t index) const {
  return parts_->moments(index).translational_temperature / parts_->problem.gas_constant;
}

double Simulation::internal_temperature(std::int64_t index) const {
  return parts_->moments(index).internal_temperature / parts_->problem.gas_constant;
}

std::vector<std::string> Simulation::components() const {
  std::vector<std::string> names;
  for (const SpeciesSettings& component : parts_->settings.gas.components) {
    if (parts_->settings.gas.is_mixture()) names.push_back(component.name);
  }
  return names;
}

ComponentMoments Simulation::component_moments(std::int64_t index, int component) const {
  ComponentMoments result = parts_->solver->field()
                                .at(parts_->checked(index), parts_->solver->state().frame)
                                .component(parts_->checked_component(component));
  result.temperature /= parts_->problem.gas_constant;
  return result;
}

std::span<const double> Simulation::component_coefficients(std::int64_t index,
                                                           int component) const {
  const Field& field = parts_->solver->field();
  return {field.row(parts_->checked(index), parts_->checked_component(component)),
          static_cast<std::size_t>(field.size())};
}

std::span<const double> Simulation::coefficients(std::int64_t index) const {
  return component_coefficients(index, 0);
}

}  // namespace rarefy
