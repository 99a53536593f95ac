#pragma once

#include "geometry/region.hpp"
#include "support/threads.hpp"

namespace rarefy {

class Transport;

/// The elements of one rank, of whatever shape: their points, and what lies beyond their sides.
/// Nothing here depends on the order in velocity.
class Geometry {
 public:
  Geometry(const Geometry&) = delete;
  Geometry& operator=(const Geometry&) = delete;
  virtual ~Geometry() = default;

  /// Flight through it. The geometry must outlive the result. Boxes need no `directions`.
  /// Collective.
  [[nodiscard]] virtual std::unique_ptr<Transport> transport(int order, int directions,
                                                             const Frame& frame,
                                                             const Symmetry& symmetry,
                                                             double density_unit) const = 0;

  /// Calls visit(site, conditions) as the elements can hold them, on all surfaces or on those that
  /// vary in time.
  virtual void conditions(double time, int species, bool all,
                          const std::function<void(Index, const Conditions&)>& visit) const = 0;

  /// The mean square over an element of the highest polynomials in some columns of its rows.
  [[nodiscard]] virtual double top_mode_energy(const double* rows, int stride,
                                               const std::vector<int>& columns) const = 0;
  /// The integral over the gas of the mean square of their jumps between elements; infinite if the
  /// elements are too few to tell anything by it. Collective.
  [[nodiscard]] virtual double jump_energy(const double* rows, int stride,
                                           const std::vector<int>& columns) const = 0;
  /// The share by which constant elements would lengthen the free path, at this rate of collisions.
  [[nodiscard]] virtual double false_diffusion(Index element, double rate) const = 0;

  struct Element {
    Index number;  ///< in the whole region
    int pocket;
    double volume;
    double width;  ///< the least
    double size;   ///< the mean one
    int colour;    ///< few neighbours have the same
    Index first_link = 0;
    Index end_link = 0;
  };
  /// A side of an element that has gas beyond it.
  struct Link {
    Index element;
    int side;
    int rank;    ///< of the element beyond
    Index face;  ///< a number that only the link from there shares
  };

  [[nodiscard]] Index count() const { return std::ssize(elements); }
  [[nodiscard]] Index points() const { return std::ssize(shares); }
  /// Of a point in the volume of its element.
  [[nodiscard]] double share(Index element, int point) const {
    return shares[element * region.element_points + point];
  }
  /// The row of a point in this rank's part of a Field.
  [[nodiscard]] Index field_row(Index element, int point) const {
    return field_rows[element * region.element_points + point];
  }
  [[nodiscard]] Vector3 position(Index element, int point) const {
    return domain.grid.position(domain.slab.first_point + field_row(element, point));
  }

  /// Passes `width` doubles through each link: what is `out` of one comes `in` at its opposite.
  /// Collective.
  void exchange(Index width, const double* out, double* in) const;

  /// Adds up `columns` sums over the elements of all ranks; add(element, sums) is called on several
  /// threads. The order does not depend on the threads. Collective.
  template <class Add>
  [[nodiscard]] std::vector<double> sum(Index columns, const Add& add) const {
    const Index range = std::max(grain(), divide_up(count(), 256));
    std::vector<double> sums(std::max<Index>(1, divide_up(count(), range)) * columns);
    parallel_ranges(count(), range, [&](Index first, Index last) {
      std::vector<double> own(columns);
      for (Index element = first; element < last; ++element) add(element, own.data());
      std::copy(own.begin(), own.end(), sums.begin() + first / range * columns);
    });
    for (Index i = columns; i < std::ssize(sums); ++i) sums[i % columns] += sums[i];
    sums.resize(columns);
    domain.ranks.sum(sums);
    return sums;
  }
  /// Calls visit(element) on the threads, for light work.
  template <class Visit>
  void for_each(const Visit& visit) const {
    parallel_for(count(), grain(), visit);
  }

  const Region& region;
  const Domain& domain;
  std::vector<Element> elements;
  std::vector<double> shares;
  std::vector<Index> field_rows;
  std::vector<SurfaceSite> sites;
  std::vector<Index> site_elements;
  std::vector<Link> links;
  int colours = 1;

 protected:
  Geometry(const Region& whole, const Domain& shared) : region(whole), domain(shared) {}
  /// Once `links` is complete.
  void pair_links();

 private:
  /// Elements enough to repay a thread for one light pass.
  [[nodiscard]] Index grain() const { return divide_up(128, region.element_points); }

  std::vector<Index> opposites_;  // of each link; -1 if it is another rank's
  std::vector<std::pair<int, std::vector<Index>>> borders_;  // those, by rank and face
};

}  // namespace rarefy
