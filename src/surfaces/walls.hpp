#pragma once

#include <map>
#include <span>

#include "surfaces/surface.hpp"

namespace rarefy {

/// Applies the surfaces' laws to one species, at the sites of one rank, for an iterate in one
/// frame.
class Walls {
 public:
  /// In the frame's unit. A law that would be hotter is held at this, and needs a wider frame.
  static constexpr double hottest = 4;

  /// The first three must outlive it.
  Walls(const std::vector<Surface>& surfaces, const std::vector<SurfaceSite>& sites,
        const Contents& contents, const Frame& frame, double density_unit);

  void set(Index site, const Conditions& conditions);
  [[nodiscard]] const Conditions& conditions(Index site) const { return states_[site].conditions; }

  /// How many of the arriving low flux moments the iterate keeps at each point of a surface.
  [[nodiscard]] int unknowns(int surface) const;

  /// Whether any law depends on more than the arriving mass. Before each sweep the walls must then
  /// `read`, be settled by JointWalls, and `answer`.
  [[nodiscard]] bool reacts() const { return reacts_; }
  /// unknowns(site) gives those of a site, and `internal` those of any internal energy.
  using Unknowns = std::function<const double*(Index)>;
  void read(const Unknowns& unknowns, const Unknowns& internal);
  void answer();
  /// Makes these the walls of the internal energy of a gas that has the given ones. They emit what
  /// those do, times its internal temperature.
  void follow(const Walls& gas);

  /// An Emission with its velocity and temperature in the deck's axes and units, and its amounts in
  /// those of the iterate.
  struct Inflow : Emission {
    std::optional<Contents::Low> hermite{};  ///< its moments, if it has any
  };
  [[nodiscard]] const Inflow& emission(Index site) const { return states_[site].inflow; }
  /// Its low flux moments without the mirrored part, where the law reads moments.
  [[nodiscard]] Contents::Low own_moments(Index site) const;
  /// Of the surface, or at a symmetry plane of what arrives, which has these low flux moments.
  [[nodiscard]] double temperature(Index site, const Contents::Low& arriving) const;

  // As the law sees them:
  [[nodiscard]] const WallLaw& law_at(Index site) const {
    return *surfaces_[sites_[site].surface].law;
  }
  [[nodiscard]] Conditions given_locally(Index site) const;
  [[nodiscard]] Conditions& local(Index site) { return states_[site].local; }
  [[nodiscard]] const HalfMoments& arriving(Index site) const { return states_[site].arriving; }
  [[nodiscard]] const SurfaceAxes& axes(Index site) const { return *states_[site].axes; }

  /// How the low flux moments that enter change with those that arrive.
  struct Response {
    double mirrored = 0;
    /// For the rest, as [unknown][low].
    std::vector<double> columns{};
    // With a shared unknown: how they change with that; and how the imbalance changes with each of
    // the site's unknowns, and last with the shared one.
    std::vector<double> shared_column{};
    std::vector<double> imbalance{};
  };
  /// In thick gas the two temperatures move together. So that is assumed here and below, and
  /// neither response needs the other's unknowns. Where the species are joint, both have only what
  /// is mirrored.
  [[nodiscard]] Response response(Index site) const;
  /// The same for some low degrees of e - theta_i f, of which only the first is read.
  [[nodiscard]] Response internal_response(Index site, const std::vector<MultiIndex>& low) const;

 private:
  struct State {
    const SurfaceAxes* axes;
    HalfMoments arriving;
    Conditions conditions{};
    Conditions local{};  // as the law sees them
    Emission emitted{};
    Inflow inflow{};
  };
  template <class Visit>
  void for_each_reader(const Visit& visit) const;
  void emit(Index site);

  const std::vector<Surface>& surfaces_;
  const std::vector<SurfaceSite>& sites_;
  const Contents& contents_;
  Frame frame_;
  double density_unit_;
  bool reacts_ = false;
  std::map<Vector3, SurfaceAxes> axes_;
  std::vector<State> states_;
};

}  // namespace rarefy
