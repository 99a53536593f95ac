#include "io/point_dataset.hpp"

#include "helpers.hpp"

namespace rarefy {
namespace {

// Among these are a slab of 10^11 unknowns, and a plane and a row each too large for one transfer.
TEST(PointDataset, PiecesAreSmallBoxesThatTileTheRange) {
  for (const Grid& grid :
       {Grid{}, Grid{1, {1000, 1, 1}}, Grid{2, {300, 7, 1}}, Grid{3, {256, 256, 256}}}) {
    for (const int width : {1, 165, 23426}) {
      const PointDataset dataset{"c", width};
      const Shape shape = dataset.shape(grid);
      const Slab slab(grid, 1 % static_cast<int>(grid.planes()),
                      static_cast<int>(std::min<Index>(3, grid.planes())));
      Index next = slab.first_point;
      for (const PointDataset::Piece& piece : dataset.pieces(grid, slab.first_point, slab.points)) {
        Index offset = 0;
        Index size = 1;
        for (std::size_t axis = 0; axis < shape.size(); ++axis) {
          ASSERT_LE(piece.box.start[axis] + piece.box.count[axis], shape[axis]);
          ASSERT_TRUE(size == 1 || piece.box.count[axis] == shape[axis]);  // contiguous
          offset = offset * shape[axis] + piece.box.start[axis];
          size *= piece.box.count[axis];
        }
        ASSERT_EQ(offset, next * width);
        ASSERT_EQ(size, piece.points * width);
        ASSERT_LE(size, 1 << 20);
        next += piece.points;
      }
      EXPECT_EQ(next, slab.first_point + slab.points);
    }
  }
}

}  // namespace
}  // namespace rarefy
