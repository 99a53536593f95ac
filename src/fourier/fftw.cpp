#include "fourier/fftw.hpp"

#include <fftw3-mpi.h>

#include <stdexcept>

namespace rarefy {
namespace {

// Estimated plans take milliseconds and are the same in every run, which restarts rely on.
constexpr unsigned planning = FFTW_ESTIMATE | FFTW_DESTROY_INPUT;

FftwPlan checked(fftw_plan plan) {
  if (plan == nullptr) throw std::runtime_error("FFTW could not plan a transform for this grid");
  return FftwPlan(plan);
}

fftw_complex* as_complex(double* values) { return reinterpret_cast<fftw_complex*>(values); }

}  // namespace

std::string fftw_library_version() { return fftw_version; }

void DestroyPlan::operator()(fftw_plan_s* plan) const {
  if (!mpi_has_ended()) fftw_destroy_plan(plan);  // a transpose holds a communicator
}

TileTransform::TileTransform(Index points, int width) {
  Buffer in(points * width);
  Buffer out(points * width);
  const auto n = static_cast<int>(points);
  const int lines = width / 2;
  const auto plan = [&](int sign) {
    return checked(fftw_plan_many_dft(1, &n, lines, as_complex(in.data()), nullptr, lines, 1,
                                      as_complex(out.data()), nullptr, lines, 1, sign, planning));
  };
  forward_ = plan(FFTW_FORWARD);
  backward_ = plan(FFTW_BACKWARD);
}

void TileTransform::forward(double* tile, double* spectrum) const {
  fftw_execute_dft(forward_.get(), as_complex(tile), as_complex(spectrum));
}

void TileTransform::backward(double* spectrum, double* tile) const {
  fftw_execute_dft(backward_.get(), as_complex(spectrum), as_complex(tile));
}

RowTransform::RowTransform(Index points, Index row_stride, Index columns) : width_(columns) {
  constexpr Index largest_piece = 16384;
  while (width_ > 8 && (columns % width_ != 0 || points * width_ > largest_piece)) width_ -= 8;
  pieces_ = columns / width_;
  Buffer line(8);  // an estimated plan does not touch it
  const fftw_iodim64 along{points, row_stride / 2, row_stride / 2};
  const fftw_iodim64 across{width_ / 2, 1, 1};
  for (const bool forward : {false, true}) {
    plans_[forward ? 1 : 0] = checked(fftw_plan_guru64_dft(
        1, &along, 1, &across, as_complex(line.data()), as_complex(line.data()),
        forward ? FFTW_FORWARD : FFTW_BACKWARD, planning));
  }
}

void RowTransform::apply(bool forward, double* line, Index piece) const {
  fftw_complex* const values = as_complex(line + piece * width_);
  fftw_execute_dft(plans_[forward ? 1 : 0].get(), values, values);
}

// A planes-by-ranks matrix whose entries are `share` doubles. With one column for each rank and the
// slab side kept transposed, FFTW has nothing to rearrange locally.
SlabTranspose::SlabTranspose(const Grid& grid, const Communicator& ranks, Index share)
    : ranks_(ranks) {
  fftw_mpi_init();
  const Index own = Slab(grid, ranks.rank(), ranks.size()).planes;
  sent_to_lines_ = own * share * (ranks.size() - 1);
  sent_to_slabs_ = (grid.planes() - own) * share;
  const Index block = Slab(grid, 0, ranks.size()).block;
  const std::array<Index, 2> shape{grid.planes(), ranks.size()};
  std::array<Index, 4> ranges{};
  const Index room =
      fftw_mpi_local_size_many_transposed(2, shape.data(), share, block, 1, ranks.handle(),
                                          &ranges[0], &ranges[1], &ranges[2], &ranges[3]);
  // On huge pages, MPI's copies between the ranks of a node pin far fewer pages.
  outgoing_ = Buffer(round_up(room, Buffer::huge_page));
  incoming_ = Buffer(round_up(room, Buffer::huge_page));
  to_lines_ = checked(fftw_mpi_plan_many_transpose(shape[0], shape[1], share, block, 1, outgoing(),
                                                   incoming(), ranks.handle(),
                                                   planning | FFTW_MPI_TRANSPOSED_IN));
  to_slabs_ = checked(fftw_mpi_plan_many_transpose(shape[1], shape[0], share, 1, block, outgoing(),
                                                   incoming(), ranks.handle(),
                                                   planning | FFTW_MPI_TRANSPOSED_OUT));
}

void SlabTranspose::slabs_to_lines() {
  fftw_execute(to_lines_.get());
  ranks_.count_sent(sent_to_lines_);
}

void SlabTranspose::lines_to_slabs() {
  fftw_execute(to_slabs_.get());
  ranks_.count_sent(sent_to_slabs_);
}

}  // namespace rarefy
