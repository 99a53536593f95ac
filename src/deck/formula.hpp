#pragma once

#include <memory>
#include <set>
#include <string>

#include "deck/document.hpp"
#include "deck/settings.hpp"

namespace rarefy {

/// A formula uses a definition that is itself wrong, and is reported at that definition.
struct BadDefinition : BadValue {
  using BadValue::BadValue;
};

/// A compiled formula in x, y, z and t. Those of one Formulary share state, so are not thread-safe,
/// and are fastest when all of them are evaluated at one point before the next.
class Formula {
 public:
  [[nodiscard]] double operator()(const Vector3& position, double time = 0) const {
    return variables_.empty() ? constant_ : evaluate(position, time);
  }
  /// Those of "txyz" that it depends on, directly or through definitions.
  [[nodiscard]] const std::string& variables() const { return variables_; }

  [[nodiscard]] bool is(double constant) const {
    return variables_.empty() && constant_ == constant;
  }
  [[nodiscard]] bool uses(char variable) const {
    return variables_.find(variable) != std::string::npos;
  }

 private:
  friend class Formulary;
  struct Program;
  [[nodiscard]] double evaluate(const Vector3& position, double time) const;

  std::shared_ptr<Program> program_;
  std::string variables_;
  double constant_ = 0;
};

/// Compiles formulas that may use a deck's definitions.
class Formulary {
 public:
  explicit Formulary(const Definitions& definitions);

  /// Throws BadValue.
  [[nodiscard]] Formula compile(const std::string& text) const;

  /// Throws BadValue if this definition is wrong.
  void check_definition(const std::string& name) const;

  /// The plain spelling of a formula: ^ for **, and single spaces.
  static std::string normalise(const std::string& text);

  struct Scope;

 private:
  std::shared_ptr<Scope> scope_;
};

/// The definitions that a formula uses, directly or through others.
std::set<std::string> definitions_used(const std::string& text, const Definitions& definitions);

}  // namespace rarefy
