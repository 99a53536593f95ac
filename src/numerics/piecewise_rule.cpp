#include "numerics/piecewise_rule.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace rarefy {
namespace {

using Functions = std::function<std::vector<double>(double)>;

// Lobatto's rule of seven points on [0, 1], with its ends just inside.
std::array<Node, 7> lobatto_nodes(double from, double to) {
  const double inner = std::sqrt((5 - 2 * std::sqrt(5.0 / 3)) / 11) / 2;
  const double outer = std::sqrt((5 + 2 * std::sqrt(5.0 / 3)) / 11) / 2;
  const double inner_weight = (124 + 7 * std::sqrt(15.0)) / 700;
  const double outer_weight = (124 - 7 * std::sqrt(15.0)) / 700;
  const double width = to - from;
  const double end =
      0.5 - std::min(0.01, 1e-14 * (1 + std::max(std::abs(from), std::abs(to)) / width));
  std::array<Node, 7> nodes{{{-end, 1.0 / 42},
                             {-outer, outer_weight},
                             {-inner, inner_weight},
                             {0, 128.0 / 525},
                             {inner, inner_weight},
                             {outer, outer_weight},
                             {end, 1.0 / 42}}};
  for (Node& node : nodes) node = {from + width * (0.5 + node.at), width * node.weight};
  return nodes;
}

struct Piece {
  double from, to;
  std::vector<double> magnitudes;
  std::vector<double> errors;  // of the rule on the whole, against that on its halves

  Piece(double start, double end, const Functions& functions) : from(start), to(end) {
    const double middle = (from + to) / 2;
    for (const auto& [a, b] : {std::pair(from, to), {from, middle}, {middle, to}}) {
      const bool is_whole = a == from && b == to;
      for (const Node& node : lobatto_nodes(a, b)) {
        const std::vector<double> values = functions(node.at);
        magnitudes.resize(values.size());
        errors.resize(values.size());
        for (std::size_t k = 0; k < values.size(); ++k) {
          errors[k] += (is_whole ? 1 : -1) * node.weight * values[k];
          if (!is_whole) magnitudes[k] += node.weight * std::abs(values[k]);
        }
      }
    }
  }
};

}  // namespace

std::vector<Node> piecewise_rule(const std::vector<double>& breaks, const Functions& functions,
                                 double tolerance) {
  constexpr int most_halvings = 100;
  std::vector<Piece> pieces;
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    if (breaks[i] > breaks[i - 1]) pieces.emplace_back(breaks[i - 1], breaks[i], functions);
  }
  for (int halvings = 0; halvings < most_halvings; ++halvings) {
    double worst = tolerance;
    Piece* chosen = nullptr;
    for (std::size_t k = 0; k < pieces[0].errors.size(); ++k) {
      double magnitude = 0;
      for (const Piece& piece : pieces) magnitude += piece.magnitudes[k];
      for (Piece& piece : pieces) {
        const bool can_split = piece.to - piece.from > 1e-12 * std::abs(piece.to);
        if (!can_split || !(std::abs(piece.errors[k]) > worst * magnitude)) continue;
        worst = std::abs(piece.errors[k]) / magnitude;
        chosen = &piece;
      }
    }
    if (chosen == nullptr) break;
    const double middle = (chosen->from + chosen->to) / 2;
    Piece upper(middle, chosen->to, functions);
    *chosen = Piece(chosen->from, middle, functions);
    pieces.push_back(std::move(upper));
  }
  std::vector<Node> rule;
  for (const Piece& piece : pieces) {
    const double middle = (piece.from + piece.to) / 2;
    for (const auto& [a, b] : {std::pair(piece.from, middle), {middle, piece.to}})
      std::ranges::copy(lobatto_nodes(a, b), std::back_inserter(rule));
  }
  return rule;
}

}  // namespace rarefy
