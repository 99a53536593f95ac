#pragma once

#include "converge/refinements.hpp"

namespace rarefy {

/// How far each refinement moves the fields, the surface loads and the integrals of a run.
class Estimates {
 public:
  /// `settings` and `refinements` must outlive it.
  Estimates(const Settings& settings, const Path& base,
            const std::array<Refinement, 4>& refinements);

  /// A refinement that has overrides is unknown until its finished run is added.
  void add(std::size_t refinement, const Path& folder);

  [[nodiscard]] std::string csv() const;
  /// For the screen, with the setting that matters most.
  [[nodiscard]] std::string report() const;

 private:
  struct Row {
    std::string name;
    std::string unit;
    double value;
    double size;  ///< of such a quantity in this gas, by which unlike ones are weighed
    std::array<double, 4> effects;

    [[nodiscard]] double error() const { return effects[0] + effects[1] + effects[2] + effects[3]; }
    [[nodiscard]] std::size_t worst() const;
  };

  void add_results(const Settings& settings, const Summary& summary,
                   const std::array<double, 4>& unknown);

  Path base_;
  std::size_t first_result_ = 0;  // among the rows
  const std::array<Refinement, 4>& refinements_;
  std::vector<Row> rows_;   // the fields, the loads, and the integrals
  std::size_t fields_ = 0;  // how many of them are fields
};

}  // namespace rarefy
