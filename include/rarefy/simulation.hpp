#pragma once

#include <mpi.h>

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "rarefy/deck.hpp"
#include "rarefy/moments.hpp"
#include "rarefy/surface.hpp"

namespace rarefy {

/// A problem that the caller steps and reads. It writes no files and prints nothing.
///
/// The caller initialises MPI, with MPI_THREAD_FUNNELED or better, and finalises it. PETSc is used
/// as it is if initialised, and otherwise started and ended with the simulation.
class Simulation {
 public:
  /// Collective, on a duplicate of the communicator.
  Simulation(const Deck& deck, MPI_Comm communicator);
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  /// One step, shortened to land on the deck's output times. Does nothing at the end. A steady
  /// problem is solved in one call of this or the next. Collective.
  void step();
  /// Steps to exactly this time, or to the deck's end if that comes first. Collective.
  void advance_to(double time);

  [[nodiscard]] bool finished() const;
  [[nodiscard]] double time() const;
  [[nodiscard]] std::int64_t steps() const;
  [[nodiscard]] int order() const;
  [[nodiscard]] double scale() const;
  [[nodiscard]] std::array<double, 3> center() const;
  [[nodiscard]] double indicator() const;
  [[nodiscard]] std::vector<std::string> warnings() const;

  // On elements. They are the same on every rank.
  [[nodiscard]] std::int64_t iterations() const;
  [[nodiscard]] double residual() const;
  [[nodiscard]] std::vector<SurfaceLoad> surfaces() const;
  [[nodiscard]] std::vector<SurfaceReport> surface_reports() const;

  /// This rank holds local_points() points from first_point() on, numbered with x fastest.
  /// The functions below take an index from 0 to local_points() - 1.
  [[nodiscard]] std::int64_t first_point() const;
  [[nodiscard]] std::int64_t local_points() const;
  [[nodiscard]] std::array<double, 3> position(std::int64_t index) const;
  /// The point's weight in an integral over the gas. In a solid it is 0, as are all the moments.
  [[nodiscard]] double volume(std::int64_t index) const;
  [[nodiscard]] Moments moments(std::int64_t index) const;
  /// In a monatomic gas both are the temperature of the moments, which is their mean.
  [[nodiscard]] double translational_temperature(std::int64_t index) const;
  [[nodiscard]] double internal_temperature(std::int64_t index) const;
  /// The names of a mixture's components; none for one gas.
  [[nodiscard]] std::vector<std::string> components() const;
  [[nodiscard]] ComponentMoments component_moments(std::int64_t index, int component) const;
  /// Its scale is scale() times the root of its mass over the first one's.
  [[nodiscard]] std::span<const double> component_coefficients(std::int64_t index,
                                                               int component) const;
  /// Of f, or in a mixture of the first component's. Valid until the next step, as are those.
  [[nodiscard]] std::span<const double> coefficients(std::int64_t index) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace rarefy
