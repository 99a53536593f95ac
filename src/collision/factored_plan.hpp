#pragma once

#include <vector>

#include "collision/tables.hpp"
#include "velocity/symmetry.hpp"

namespace rarefy {

/// What the vector lanes hold. A single point fills them with its own radial pairs.
enum class LaneUse { points, radial_pairs };

/// The factored contraction at one order, laid out as the kernel walks it.
///
/// The kernel unfolds the Burnett coefficients into slots: (Re, Im) for m = -l..l of each channel.
/// For each block it couples every pair of channels to all l3 and m3 >= 0,
///   S[pair][l3 m3] = sum over m1 of G[m1][l3] a[m1] b[m3 - m1],
/// and then spreads the result, Q[n3 l3 m3] += sum over pairs of R[l3][pair][n3] S[pair][l3 m3].
///
/// Pairs with l2 = 0 need no coupling. They are a matrix on n that is the same for all m,
///   Q[n3 l m] = sum over n1 of (sum over n2 of R[l][n3][n1][n2] a[n2 0 0]) a[n1 l m].
///
/// A symmetry is put on the harmonics' polar axis. A mirror then leaves only even l + m, which
/// quarters the coupling and halves the spreading, and an axis leaves only m = 0.
///
/// With the tables of a pair, the coefficients and the channels of both sides follow each other.
/// Each pair of channels has one of each side, is coupled once, and is spread into both.
struct FactoredPlan {
  FactoredPlan(const CollisionTables& tables, int order, LaneUse lane_use,
               const Symmetry& symmetry);

  /// Symmetries that shorten the sum over m1.
  enum class Fold {
    none,
    real,    ///< m3 = 0: m1 and -m1 give conjugates
    mirror,  ///< l1 = l2: m1 and m2 share their G
  };

  struct Channel {
    int start;  ///< among the Burnett coefficients
    int l;
  };
  /// The first slots of two channels.
  struct Pair {
    int a, b;
  };
  /// One m3 of a block.
  struct Row {
    Fold fold;
    int a, b;      ///< slots of the first m1 and its m2, within their channels
    int length;    ///< of the sum over m1
    int outputs;   ///< the l3 >= m3
    int first_l3;  ///< of those
    int position;  ///< of that l3 and this m3 in a pair's S
    int gaunt;     ///< first entry in `gaunt`
    int slope;     ///< the plan's
  };
  /// One l3 of a block.
  struct Output {
    int parts;     ///< of each channel
    int count;     ///< of n3
    int channel;   ///< the first in `channels`
    int position;  ///< in a pair's S
    Index radial;  ///< first entry in `radial`
  };
  /// Some pairs of one (l1, l2), with l1 >= l2 >= 1.
  struct Block {
    int first_pair, pairs;
    int first_row, rows;
    int first_output, outputs;
    int sums;  ///< in a pair's S
    int l1, l2;
    int busy_lanes;  ///< with radial_pairs, lanes beyond these hold no pair
  };

  std::vector<Channel> channels;  ///< by l, side and n; the slots follow this order
  std::vector<Block> blocks;
  std::vector<Row> rows;
  std::vector<Output> outputs;
  std::vector<double> gaunt;
  std::vector<double> isotropic;  ///< R for l2 = 0

  // With radial_pairs, a block's `pairs` counts groups of Pack::width, each of which has that many
  // entries in `pairs` and that many lanes in every entry of `radial`.
  std::vector<Pair> pairs;
  std::vector<double> radial;

  SparseMatrix from_hermite;
  SparseMatrix to_hermite;

  int order;
  int sides;
  int slope;     ///< 2 in general, 1 with a mirror, and 0 with an axis
  int size = 0;  ///< Burnett coefficients of one side
  int slots = 0;
  int scratch = 0;  ///< vectors that the largest block needs
  double operations = 0;

  // The m >= 0 that are kept at l: the first, the step between them, and the last.
  [[nodiscard]] int first_m(int l) const { return slope == 1 ? l % 2 : 0; }
  [[nodiscard]] int m_step() const { return slope == 1 ? 2 : 1; }
  [[nodiscard]] int last_m(int l) const { return slope == 0 ? 0 : l; }
  /// The reals of a channel, and where Re a_m lies among them.
  [[nodiscard]] int parts_of(int l) const { return slope * l + 1; }
  [[nodiscard]] int part_of(int m) const { return m == 0 ? 0 : slope * m - 1; }
  [[nodiscard]] int slots_of(int l) const { return 2 * parts_of(l); }
  [[nodiscard]] int slot_of(int l, int m) const { return slope * (l + m); }
  /// In a block: enough to repay loading and storing Q, and few enough to keep S in cache.
  static constexpr int most_pairs = 16;
};

}  // namespace rarefy
