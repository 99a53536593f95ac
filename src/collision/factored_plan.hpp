#pragma once

#include <vector>

#include "collision/tables.hpp"

namespace rarefy {

/// What the vector lanes hold. A single point fills them with its own radial pairs.
enum class LaneUse { points, radial_pairs };

/// The factored contraction at one order, laid out as the kernel walks it.
///
/// The kernel first unfolds the Burnett coefficients into slots: (Re, Im) for m = -l..l of each
/// channel. For every block and row it then couples each pair of channels to all l3,
///   S[pair][l3] = sum over m1 of G[m1][l3] a[m1] b[m3 - m1],
/// and spreads the result, Q[n3 l3 m3] += sum over pairs of R[l3][pair][n3] S[pair][l3].
struct FactoredPlan {
  FactoredPlan(const CollisionTables& tables, int order, LaneUse lane_use);

  /// Symmetries that shorten the sum over m1.
  enum class Fold {
    none,
    real,    ///< m3 = 0: m1 and -m1 give conjugates
    mirror,  ///< l1 = l2: m1 and m2 share their G
  };

  struct Slot {
    int source;     ///< a Burnett coefficient
    double factor;  ///< 1; -1 or 0 for imaginary parts at m <= 0
  };
  /// The first slots of two channels.
  struct Pair {
    int a, b;
  };
  /// One l3 of a block.
  struct Output {
    int count;     ///< of n3
    int channels;  ///< first entry in `channel_starts`
    Index radial;  ///< first entry in `radial`
  };
  /// One m3 of a block.
  struct Row {
    Fold fold;
    int position;      ///< real_part(m3)
    int a, b;          ///< slots of the first m1 and its m2, within their channels
    int length;        ///< of the sum over m1
    int first_output;  ///< the outputs with l3 >= m3
    int outputs;
    int gaunt;  ///< first entry in `gaunt`
  };
  /// One (l1, l2) with l1 >= l2.
  struct Block {
    int first_pair, pairs;
    int first_row, rows;
    int first_gather, gathers;  ///< radial_pairs only, in units of Pack::width
    int busy_lanes;             ///< radial_pairs only: lanes beyond these hold no pair
  };

  std::vector<Slot> slots;
  std::vector<Block> blocks;
  std::vector<Pair> pairs;
  std::vector<Row> rows;
  std::vector<Output> outputs;
  std::vector<int> channel_starts;
  std::vector<double> gaunt;
  /// With radial_pairs, a Pair stands for Pack::width of them, and each entry here is as wide.
  std::vector<double> radial;
  /// With radial_pairs, a block makes its own vector slots: these are the sources of their lanes.
  std::vector<int> gathers;

  int size = 0;          ///< Burnett coefficients
  int vector_slots = 0;  ///< scratch for the inputs
  int most_sums = 0;     ///< scratch for S
  double operations = 0;
};

}  // namespace rarefy
