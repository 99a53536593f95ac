#pragma once

#include <vector>

#include "elements/pockets.hpp"
#include "elements/reference_element.hpp"
#include "grid/domain.hpp"
#include "support/threads.hpp"

namespace rarefy {

/// The gas elements of one rank, and what bounds them.
struct Mesh {
  /// Both must outlive it.
  Mesh(const Domain& shared, const std::vector<Surface>& all_surfaces);

  struct Element {
    Index number;  ///< in the whole grid
    Index3 at;
    Vector3 size;
    int pocket;
    std::array<Index, 6> patches;  ///< for each side, 2 axis + side; -1 if it is an inner one

    [[nodiscard]] double volume() const { return size[0] * size[1] * size[2]; }
  };
  /// A side of an element that lies on a surface, or on a periodic boundary with gas beyond.
  struct Patch {
    Index element;  ///< among this rank's
    int axis;
    int side;
    Beyond other;
  };

  [[nodiscard]] Index points() const { return std::ssize(elements) * reference.points(); }
  /// The number in the whole grid of one of an element's points.
  [[nodiscard]] Index grid_point(const Element& element, int point) const;
  /// The rank that holds an element of the whole grid.
  [[nodiscard]] int owner(Index number) const;
  /// The index here of an element of the whole grid that this rank holds.
  [[nodiscard]] Index local(Index number) const;

  /// Adds up `columns` sums over the elements of all ranks; add(element, sums) is called on several
  /// threads. The order does not depend on the threads. Collective.
  template <class Add>
  [[nodiscard]] std::vector<double> sum(Index columns, const Add& add) const {
    const Index count = std::ssize(elements);
    const Index range = std::max(grain(), divide_up(count, 256));
    std::vector<double> sums(std::max<Index>(1, divide_up(count, range)) * columns);
    parallel_ranges(count, range, [&](Index first, Index last) {
      std::vector<double> own(columns);
      for (Index element = first; element < last; ++element) add(element, own.data());
      std::copy(own.begin(), own.end(), sums.begin() + first / range * columns);
    });
    for (Index i = columns; i < std::ssize(sums); ++i) sums[i % columns] += sums[i];
    sums.resize(columns);
    domain.ranks.sum(sums);
    return sums;
  }
  /// Elements enough to repay a thread for one light pass.
  [[nodiscard]] Index grain() const { return divide_up(128, reference.points()); }

  const Domain& domain;
  const std::vector<Surface>& surfaces;
  ReferenceElement reference;
  Pockets pockets;
  std::array<int, 3> mirrors;         ///< see mirror_sides
  std::vector<Index> first_elements;  ///< of each rank that has a slab, solid or not
  std::vector<Element> elements;
  std::vector<Patch> patches;
};

}  // namespace rarefy
