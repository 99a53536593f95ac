#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace rarefy {

/// A value that cannot be used. The message says why, but not where.
struct BadValue : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A node of a TOML document.
struct Value {
  enum class Kind { number, text, boolean, list, table, date };

  Kind kind = Kind::table;
  std::string name;    ///< its key, if it is in a table
  int line = 0;        ///< 0 if it came from an override
  int precedence = 0;  ///< 0 in the file; for an override, the invocation that gave it, from 1
  double number = 0;
  bool flag = false;
  std::string text;
  std::vector<Value> items;  ///< of a list or table

  [[nodiscard]] Value* find(const std::string& key);
  /// For messages: 3, "text", true, a list of 2, a table.
  [[nodiscard]] std::string describe() const;
};

/// Parses decoded text. Each line with a syntax error adds a message to `errors` and is left out.
Value parse_document(const std::string& text, const std::string& source,
                     std::vector<std::string>& errors);

/// Applies KEY=VALUE, where KEY is dotted and may index a list, as in initial[0].density. A VALUE
/// that is not TOML is taken as a string, because shells remove quotes. Throws BadValue.
void apply_override(const std::string& assignment, int precedence, Value& document);

/// The key of an override, in one spelling. Throws BadValue.
std::string key_of_override(const std::string& assignment);

/// What the document itself has where an override would go, as text; empty if it has nothing.
std::string value_under_override(const std::string& assignment, Value document);

}  // namespace rarefy
