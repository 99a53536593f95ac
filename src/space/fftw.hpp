#pragma once

#include <memory>

#include "parallel/communicator.hpp"
#include "space/grid.hpp"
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

/// FFTW-MPI's transpose between slabs and whole lines across the slabs. Each rank gets `share`
/// columns of every plane. Collective.
class SlabTranspose {
 public:
  SlabTranspose(const Grid& grid, const Communicator& ranks, Index share);

  [[nodiscard]] double* slabs() { return slabs_.data(); }  ///< [rank][local plane][share]
  [[nodiscard]] double* lines() { return lines_.data(); }  ///< [plane][share]
  void slabs_to_lines();
  void lines_to_slabs();

 private:
  Buffer slabs_;
  Buffer lines_;
  FftwPlan to_lines_;
  FftwPlan to_slabs_;
};

}  // namespace rarefy
