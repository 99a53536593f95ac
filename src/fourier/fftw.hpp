#pragma once

#include <memory>

#include "grid/grid.hpp"
#include "parallel/communicator.hpp"
#include "support/buffer.hpp"

struct fftw_plan_s;

namespace rarefy {

std::string fftw_library_version();

struct DestroyPlan {
  void operator()(fftw_plan_s* plan) const;
};
using FftwPlan = std::unique_ptr<fftw_plan_s, DestroyPlan>;

/// Transforms the columns of a tile, an array [points][width] on a cache-line boundary.
/// Neighbouring columns go as the two parts of one complex line. Executing is thread-safe.
class TileTransform {
 public:
  TileTransform(Index points, int width);
  void forward(double* tile, double* spectrum) const;
  void backward(double* spectrum, double* tile) const;

 private:
  FftwPlan forward_;
  FftwPlan backward_;
};

/// The same in place, on whole lines of rows that lie `row_stride` apart.
class RowTransform {
 public:
  RowTransform(Index points, Index row_stride, Index columns);

  /// A line is cut into pieces of some columns, which are transformed one by one.
  [[nodiscard]] Index pieces() const { return pieces_; }
  void apply(bool forward, double* line, Index piece) const;

 private:
  Index width_;
  Index pieces_;
  std::array<FftwPlan, 2> plans_;
};

/// FFTW-MPI's transpose between slabs and whole lines across the slabs. Each rank gets `share`
/// columns of every plane. Collective.
class SlabTranspose {
 public:
  SlabTranspose(const Grid& grid, const Communicator& ranks, Index share);

  // Both directions go from outgoing() to incoming(). Slabs are laid out as
  // [rank][local plane][share], and lines as [plane][share].
  [[nodiscard]] double* outgoing() { return outgoing_.data(); }
  [[nodiscard]] double* incoming() { return incoming_.data(); }
  void slabs_to_lines();
  void lines_to_slabs();

 private:
  const Communicator& ranks_;
  Index sent_to_lines_;
  Index sent_to_slabs_;
  Buffer outgoing_;
  Buffer incoming_;
  FftwPlan to_lines_;
  FftwPlan to_slabs_;
};

}  // namespace rarefy
