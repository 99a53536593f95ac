#include "deck/formula.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>
#include <utility>

#include "deck/formula_functions.hpp"
#include "deck/limits.hpp"
#include "deck/text.hpp"

namespace rarefy {
namespace {

constexpr std::string_view coordinates = "xyzt";

std::unique_ptr<mu::Parser> make_parser(const std::string& text) {
  auto parser = std::make_unique<mu::Parser>();
  parser->ClearFun();
  parser->ClearConst();  // muparser's _pi has only 13 digits
  parser->DefineConst("pi", std::numbers::pi);
  // The optimiser truncates constants to integers before && and ||.
  parser->EnableOptimizer(text.find_first_of("&|") == std::string::npos);
  return parser;
}

bool is_name_character(char c) {
  return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

// The names in a formula. The e of 1e-3 is part of its number.
std::set<std::string> names_in(const std::string& text) {
  std::set<std::string> names;
  for (std::size_t i = 0, end = 0; i < text.size(); i = std::max(end, i + 1)) {
    const bool number = is_digit(text[i]) || text[i] == '.';
    for (end = i; end < text.size(); ++end) {
      if (!is_name_character(text[end]) && !(number && text[end] == '.')) break;
    }
    if (!number && end > i) names.insert(text.substr(i, end - i));
  }
  return names;
}

// muparser reads a < b < c as (a < b) < c. Testing a comparison's result with == is unambiguous.
bool chains_comparisons(const std::string& text) {
  enum Seen { nothing, ordering, equality };
  std::vector<Seen> levels{nothing};
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '(') levels.push_back(nothing);
    if (c == ')' && levels.size() > 1) levels.pop_back();
    if (std::string_view("&|?:,").find(c) != std::string::npos) levels.back() = nothing;
    if (std::string_view("<>=!").find(c) == std::string::npos) continue;
    const Seen now = c == '<' || c == '>' ? ordering : equality;
    if (levels.back() >= now) return true;
    levels.back() = now;
    if (text[i + 1] == '=') ++i;
  }
  return false;
}

// What muparser would accept and misread, or refuse without saying why.
void check_spelling(const std::string& text) {
  if (text.empty()) throw BadValue("the formula is empty");
  if (text.size() > limits::formula_length) {
    throw BadValue(fmt::format("a formula may have at most {} characters", limits::formula_length));
  }
  const auto refuse = [&](const std::string& why) {
    throw BadValue(fmt::format("in {}, {}", excerpt(text), why));
  };
  if (const std::string hint = typography_hint(text); !hint.empty()) refuse(hint);
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (!is_name_character(c) &&
        std::string_view(" +-*/^().,<>=!&|?:").find(c) == std::string::npos) {
      refuse(fmt::format("character {} is not a letter, digit, operator or round bracket", i + 1));
    }
    depth += (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0);
    if (c == ',' && depth == 0) {
      const std::string hint = decimal_comma_hint(text);
      refuse(hint.empty() ? "a comma stands outside a function; write one formula" : hint);
    }
    const bool compares = i > 0 && std::string_view("<>!=").find(text[i - 1]) != std::string::npos;
    if (c == '=' && !compares && text[i + 1] != '=') {
      refuse("= is an assignment; write only the right-hand side, or == to compare");
    }
    if (c == '=' && compares && text[i + 1] == '=') {
      refuse("an = is left over; compare with ==, !=, <= or >=");
    }
  }
  if (chains_comparisons(text)) {
    refuse("comparisons are chained; join them with &&, as in 1 < x && x < 3");
  }
}

}  // namespace

struct Formulary::Scope {
  struct Compiled {
    std::unique_ptr<mu::Parser> parser;
    std::vector<Compiled*> needs;  // the definitions that it names, but for constants
    std::set<char> variables;
    double value = 0;
    Index version = -1;  // of the arguments that gave the value
  };

  // A definition is evaluated once for each set of arguments, however many formulas use it.
  double value_of(Compiled& formula) {
    if (formula.version == version) return formula.value;
    for (Compiled* const need : formula.needs) value_of(*need);
    formula.version = version;
    return formula.value = formula.parser->Eval();
  }

  Compiled compile(const std::string& written) {
    const std::string text = normalise(written);
    check_spelling(text);
    Compiled result{make_parser(text), {}, {}};
    try {
      for (const std::string& name : names_in(text)) bind(name, text, result);
      result.parser->SetExpr(text);
      result.value = result.parser->Eval();
    } catch (const mu::ParserError& error) {
      std::string hint = decimal_comma_hint(text);
      if (hint.empty()) hint = "products need a *, as in 2*pi*x, and brackets must match";
      throw BadValue(
          fmt::format("cannot read {}: {:.100}; {}", excerpt(text), error.GetMsg(), hint));
    }
    return result;
  }

  void bind(const std::string& name, const std::string& text, Compiled& into) {
    if (name.size() == 1 && coordinates.find(name[0]) != std::string::npos) {
      into.parser->DefineVar(name, &arguments[coordinates.find(name[0])]);
      into.variables.insert(name[0]);
    } else if (definitions.contains(name) && !is_reserved_name(name)) {
      Compiled& used = dependency(name);
      into.parser->DefineVar(name, &used.value);
      into.variables.insert(used.variables.begin(), used.variables.end());
      if (!used.variables.empty()) into.needs.push_back(&used);
    } else if (name != "pi" && !define_function(name, *into.parser)) {
      throw BadValue(fmt::format("in {}, the name {} is unknown; {}", excerpt(text), excerpt(name),
                                 advice_on(name, text)));
    }
  }

  // A function that is missing is rarely a misspelling of one that does something else.
  [[nodiscard]] std::string advice_on(const std::string& name, const std::string& text) const {
    if (text.find(name + '(') != std::string::npos) {
      const std::string plain = lower_case(name.starts_with("arc") ? 'a' + name.substr(3) : name);
      const std::string nearest = nearest_name(plain, function_names());
      if (!nearest.empty() && plain.starts_with(nearest) && plain != nearest + 'c')
        return fmt::format("did you mean {}?", nearest);
      return fmt::format("the functions are {}", fmt::join(function_names(), ", "));
    }
    std::vector<std::string> known{"x", "y", "z", "t", "pi"};
    for (const auto& definition : definitions) known.push_back(definition.first);
    const std::string nearest = nearest_name(name, known);
    return nearest.empty() ? "use x, y, z, t, pi, a function, or a name from [define]"
                           : fmt::format("did you mean {}?", nearest);
  }

  Compiled& dependency(const std::string& name) {
    if (const auto start = std::find(open.begin(), open.end(), name); start != open.end()) {
      throw BadValue(fmt::format("it is defined in a circle: {} -> {}; write one of them out",
                                 fmt::join(start, open.end(), " -> "), name));
    }
    resolve(name);
    if (!compiled.contains(name)) throw BadDefinition(fmt::format("define.{} is wrong", name));
    return compiled.at(name);
  }

  void resolve(const std::string& name) {
    if (compiled.contains(name) || faults.contains(name)) return;
    open.push_back(name);
    try {
      compiled.emplace(name, compile(definitions.at(name)));
    } catch (const BadValue&) {
      faults[name] = std::current_exception();
    }
    open.pop_back();
  }

  Definitions definitions;
  std::array<double, 4> arguments{};
  Index version = 0;  // counts the changes of the arguments
  std::map<std::string, Compiled> compiled;
  std::map<std::string, std::exception_ptr> faults;
  std::vector<std::string> open;  // the definitions being compiled
};

struct Formula::Program {
  std::shared_ptr<Formulary::Scope> scope;
  Formulary::Scope::Compiled compiled;
};

double Formula::evaluate(const Vector3& position, double time) const {
  Formulary::Scope& scope = *program_->scope;
  const std::array arguments{position[0], position[1], position[2], time};
  if (std::exchange(scope.arguments, arguments) != arguments) ++scope.version;
  return scope.value_of(program_->compiled);
}

Formulary::Formulary(const Definitions& definitions) : scope_(std::make_shared<Scope>()) {
  scope_->definitions = definitions;
}

Formula Formulary::compile(const std::string& text) const {
  Scope::Compiled compiled = scope_->compile(text);
  Formula formula;
  formula.variables_.assign(compiled.variables.begin(), compiled.variables.end());
  formula.constant_ = compiled.value;
  if (!formula.variables_.empty()) {
    formula.program_ =
        std::make_shared<Formula::Program>(Formula::Program{scope_, std::move(compiled)});
  }
  return formula;
}

void Formulary::check_definition(const std::string& name) const {
  if (name.empty() || name.size() > 64 || is_digit(name[0]) ||
      !std::all_of(name.begin(), name.end(), is_name_character)) {
    throw BadValue("a name has up to 64 letters, digits and _, and does not start with a digit");
  }
  if (is_reserved_name(name)) {
    throw BadValue("formulas already use this name; choose another");
  }
  scope_->resolve(name);
  if (scope_->faults.contains(name)) std::rethrow_exception(scope_->faults.at(name));
}

std::string Formulary::normalise(const std::string& text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool no_break_space = text.compare(i, 2, "\u00A0") == 0;
    const bool power = text.compare(i, 2, "**") == 0;
    const char c = text[i];
    if (no_break_space || power) ++i;
    if (no_break_space || c == ' ' || c == '\t' || c == '\n' || c == '\r') {
      if (!plain.ends_with(' ')) plain += ' ';
      continue;
    }
    // muparser wants a function's bracket right after its name.
    if (c == '(' && plain.size() > 1 && plain.back() == ' ' && is_name_character(plain.end()[-2])) {
      plain.pop_back();
    }
    plain += power ? '^' : c;
  }
  return trimmed(plain);
}

std::set<std::string> definitions_used(const std::string& text, const Definitions& definitions) {
  std::set<std::string> used;
  for (std::vector<std::string> texts{text}; !texts.empty();) {
    const std::set<std::string> names = names_in(texts.back());
    texts.pop_back();
    for (const std::string& name : names) {
      if (definitions.contains(name) && used.insert(name).second)
        texts.push_back(definitions.at(name));
    }
  }
  return used;
}

}  // namespace rarefy
