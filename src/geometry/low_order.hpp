#pragma once

#include "geometry/geometry.hpp"
#include "numerics/sparse_rows.hpp"
#include "surfaces/walls.hpp"
#include "velocity/low_matrix.hpp"

namespace rarefy {

/// The sweep's own discretisation of flight, surfaces included, on the low degrees:
///   B_e x_e - (the lift of what the neighbours of e send) = right_e.
/// An element's unknowns and right side are [point][low].
class LowOrder {
 public:
  virtual ~LowOrder() = default;

  struct Terms {
    /// What the equations at each point have beside flight, as [point][low][low].
    std::vector<double> local;
    std::vector<Walls::Response> responses;  ///< of each site
    const Closure& closure;
  };

  /// B_e, with rows `stride` apart, added to `matrix`. Without its `sides` it has only the
  /// derivative inside the element and the local terms.
  virtual void add_block(Index element, bool sides, int stride, double* matrix) const = 0;
  /// Doubles that pass through a link.
  [[nodiscard]] virtual int link_size() const = 0;
  /// What an element with the unknowns x sends through one of its links.
  virtual void send(Index link, const double* x, double* out) const = 0;
  /// Adds what comes in there to the element's right side.
  virtual void lift(Index link, const double* in, double* right) const = 0;

  /// The low flux moments that an element with the unknowns x brings to one of its sites.
  [[nodiscard]] virtual std::vector<double> arriving(Index site, const double* x) const = 0;
  /// Adds those that enter there to its right side.
  virtual void lift_at(Index site, const double* entering, double* right) const = 0;

  /// The same equations as one sparse matrix, which may have more unknowns.
  struct Matrix {
    SparseRows rows;  ///< this rank's; their pattern depends only on the closure's kind
    int block;        ///< unknowns that belong together
    /// Where each element's unknowns start among them. Its rows are multiplied by its width.
    std::vector<Index> starts;
    Index first_row;  ///< of this rank, among all
  };
  [[nodiscard]] virtual Matrix assemble() const = 0;

  /// Takes some changes of the unknowns at a point, `stride` apart, to those of its Maxwellian with
  /// the same conserved moments.
  virtual void to_equilibrium(Index point, int count, int stride, double* changes) const {
    if (frames_.empty()) return;
    const LowMatrix part = equilibrium_part(frames_[point]).among(indices_);
    for (int i = 0; i < count; ++i, changes += stride) {
      LowMatrix::Vector change{};
      std::copy_n(changes, low_, change.begin());
      std::copy_n((part * change).begin(), low_, changes);
    }
  }

  /// Unknowns at a point.
  [[nodiscard]] int low_count() const { return low_; }
  [[nodiscard]] const Walls::Response& response(Index site) const { return responses_[site]; }
  /// Those of the Closure.
  [[nodiscard]] const std::vector<Closure::LocalFrame>& frames() const { return frames_; }

 protected:
  /// Flight passes what varies inside an element on to ever higher degrees, for good. Cut short,
  /// the equations would send it back, and in thin gas resonate. So their highest degree loses its
  /// variation at this rate, in thermal speeds over the element's width.
  static constexpr double phase_mixing = 4;

  explicit LowOrder(Terms& terms)
      : indices_(terms.closure.contents().low),
        low_(terms.closure.contents().low_count()),
        local_(std::move(terms.local)),
        frames_(terms.closure.frames()),
        responses_(std::move(terms.responses)) {}

  std::vector<MultiIndex> indices_;
  int low_;
  std::vector<double> local_;
  std::vector<Closure::LocalFrame> frames_;

 private:
  std::vector<Walls::Response> responses_;
};

}  // namespace rarefy
