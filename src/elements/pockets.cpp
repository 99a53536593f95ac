#include "elements/pockets.hpp"

namespace rarefy {

Pockets::Pockets(const Grid& grid, const std::vector<Surface>& surfaces)
    : of_element(grid.elements->size(), -1) {
  const Elements& elements = *grid.elements;
  for (Index seed = 0; seed < elements.size(); ++seed) {
    if (elements.solids[seed] >= 0 || of_element[seed] >= 0) continue;
    of_element[seed] = static_cast<int>(list.size());
    Pocket& pocket = list.emplace_back();
    std::vector<Index> members{seed};
    for (std::size_t next = 0; next < members.size(); ++next) {
      const Index3 at = elements.place(members[next]);
      pocket.volume +=
          elements.width(0, at[0]) * elements.width(1, at[1]) * elements.width(2, at[2]);
      for (int i = 0; i < 2 * grid.dimensions; ++i) {
        const Beyond other = beyond(elements, members[next], i / 2, i % 2);
        if (other.surface >= 0) {
          const Surface& surface = surfaces[other.surface];
          pocket.keeps[1 + i / 2] = false;
          if (surface.emits) std::fill(pocket.keeps.begin() + 1, pocket.keeps.end(), false);
          if (surface.kind == SurfaceKind::open) pocket.keeps[0] = false;
        } else if (of_element[other.element] < 0) {
          of_element[other.element] = of_element[seed];
          members.push_back(other.element);
        }
      }
    }
    const auto median = members.begin() + std::ssize(members) / 2;
    std::nth_element(members.begin(), median, members.end());
    pocket.middle = *median;
  }
}

}  // namespace rarefy
