#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rarefy {

/// A deck's bytes as UTF-8 with plain line ends and spaces. Takes UTF-8, UTF-16 and UTF-32, with or
/// without a byte-order mark, and reads anything else as Windows-1252, which includes Latin-1.
std::string decode_text(const std::string& bytes, const std::string& source);

/// The first line at which keys, arrays or tables nest beyond the limit, or 0.
int line_nested_too_deep(std::string_view text);

/// Names a character that a word processor put in place of the plain one; empty if there is none.
std::string typography_hint(std::string_view text);

/// Names a decimal comma, if a comma stands between two digits; else empty.
std::string decimal_comma_hint(std::string_view text);

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
std::string lower_case(std::string text);
std::string trimmed(std::string_view text);

/// The candidate that `name` is most likely a misspelling of; empty if none is close.
std::string nearest_name(const std::string& name, const std::vector<std::string>& candidates);

/// `text` as a TOML string.
std::string toml_string(std::string_view text);

/// The same for a message: cut short if it is long.
std::string excerpt(std::string_view text);

}  // namespace rarefy
