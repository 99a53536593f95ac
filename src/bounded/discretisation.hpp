#pragma once

#include <memory>

#include "geometry/transport.hpp"
#include "solver/state.hpp"
#include "surfaces/joint_walls.hpp"

namespace rarefy {

/// Space and velocity at one order and frame, and the layout of an iterate on them.
///
/// An iterate is the Contents of each point of the gas, as [part][element][point][stride], and then
/// the face unknowns of each part. Both are departures from the frame's own Maxwellian, in each
/// species' own unit of density. So round-off scales with the disturbance and not with the gas, and
/// a trace counts like any other species. g has the same parts.
struct Discretisation {
  /// `shared` must outlive it.
  Discretisation(const Geometry& shared, const State& state, int order, int directions,
                 Composition gas);

  struct Species {
    Frame frame;
    double density_unit;
    double number;  ///< that unit, as a share of the particles in all of them
  };
  [[nodiscard]] int count() const { return composition.count(); }
  [[nodiscard]] bool is_present(int s) const {
    return species[s].number > 1e6 * BoundedState::absent_share;
  }
  [[nodiscard]] int parts() const { return static_cast<int>(transports.size()); }
  [[nodiscard]] Walls& walls(int s) const { return transports[s]->walls(); }

  [[nodiscard]] Index rows_start(int part) const { return part * geometry.points() * stride; }
  [[nodiscard]] Index faces_start(int part = 0) const {
    return rows_start(parts()) + part * transports[0]->face_unknowns();
  }
  [[nodiscard]] Index size() const { return faces_start(parts()); }
  /// Doubles in the rows of one element, and in g.
  [[nodiscard]] Index element_size() const { return Index{parts()} * points * stride; }
  [[nodiscard]] Index ordinate_values() const { return parts() * transports[0]->ordinate_values(); }
  template <class Double>
  [[nodiscard]] Double* at(Double* x, Index element, int point, int part = 0) const {
    return x + rows_start(part) + (element * points + point) * stride;
  }
  /// Of an iterate that is 1 at every point.
  [[nodiscard]] double norm_of_one() const;

  /// The low degrees of all species at one place.
  struct Mixed {
    /// Those of one gas of their mean mass, with their number, velocity and temperature.
    Contents::Low whole;
    EachSpecies<double> densities;
    double mass = 1;  ///< that mean
  };
  [[nodiscard]] Mixed mixed(const EachSpecies<Contents::Low>& own) const;
  [[nodiscard]] Mixed mixed_at(const double* x, Index element, int point) const;
  [[nodiscard]] Mixed mean_of(const double* x, Index element) const;
  /// Their common Maxwellian, as each sees it.
  [[nodiscard]] EachSpecies<LocalState> states_of(const Mixed& gas, double fastest = 4) const;
  /// Over an element whose rows these are, without the background.
  [[nodiscard]] Contents::Low mean_departure(const double* rows, Index element) const;
  /// The mean over an element, in the frame's unit; 1 where there is none of the species.
  [[nodiscard]] double internal_temperature(const double* x, Index element, int s) const;

  /// As those of Transport, for all parts. Only the first part's arrays are given, and the rates
  /// are [species][element].
  void sweep(const Transport::Arrays& arrays) const;
  void add_expansion(const double* c, double* g) const;

  /// An iterate for a field of any order in this frame, with faces to match.
  [[nodiscard]] Buffer iterate_of(const Field& field) const;
  /// Zero in the solids.
  [[nodiscard]] Field field_of(const double* x) const;
  /// The face unknowns that the walls' laws read, which do not depend on the order.
  [[nodiscard]] std::vector<double> wall_unknowns(const double* x) const;
  void set_wall_unknowns(const std::vector<double>& values, double* x) const;

  /// Scales each species in one element and on its faces by 1 + its growth, and then adds some
  /// rows, of each part in turn.
  void adjust(double* x, Index element, const EachSpecies<double>& growths,
              const double* added) const;

  /// Evaluates the surfaces' conditions. Collective.
  void set_time(double time);
  /// Lets the walls answer what arrives in an iterate. Collective.
  void react(const double* x);

  const Geometry& geometry;
  const Composition composition;
  Frame frame;
  std::vector<Species> species;
  std::vector<std::unique_ptr<Transport>> transports;  ///< of each part
  const Contents& contents;
  Contents internal_contents;  ///< the same, but with the low degrees that the correction has of e
  LowUnknowns low{0, {}};
  /// For each of those: its part, and its place in that part's row.
  std::vector<std::pair<int, int>> low_places;
  JointWalls joint;
  int points;
  int stride;

 private:
  void list_low_unknowns();
  void take_emissions();

  bool has_conditions_ = false;
};

/// The temperature of low coefficients, in the unit of their frame.
double relative_temperature(const Contents::Low& c);

}  // namespace rarefy
