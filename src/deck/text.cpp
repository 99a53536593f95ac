#include "deck/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>

#include "deck/limits.hpp"
#include "rarefy/error.hpp"

namespace rarefy {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

// A deck starts with a byte-order mark or an ASCII character, whose zero bytes tell the encoding.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 4) return nullptr;
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.substr(2, 2) == "\0\0"sv) return "UTF-32LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return "UTF-16BE";
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return "UTF-16LE";
  return nullptr;
}

// Calls visit(position) for each byte of TOML that is outside strings and comments.
template <class Visit>
void for_each_bare_byte(std::string_view text, const Visit& visit) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '#') {
      i = std::min(text.find('\n', i), text.size()) - 1;
    } else if (c == '"' || c == '\'') {
      const std::string quote(text.substr(i, 3) == std::string(3, c) ? 3 : 1, c);
      for (i += quote.size(); i < text.size() && !text.substr(i).starts_with(quote); ++i) {
        if (text[i] == '\n' && quote.size() == 1) break;
        if (text[i] == '\\' && c == '"') ++i;
      }
      while (quote.size() == 3 && i + 1 < text.size() && text[i + 1] == c) ++i;
    } else {
      visit(i);
    }
  }
}

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({change, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string decode_text(const std::string& bytes, const std::string& source) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  const char* const wide = wide_encoding(bytes);
  const std::string body = bytes.substr(bytes.starts_with(byte_order_mark) ? 3 : 0);
  std::optional<std::string> decoded = to_utf8(body, wide != nullptr ? wide : "UTF-8");
  for (const char* const legacy : {"CP1252", "ISO-8859-1"}) {
    if (!decoded && wide == nullptr) decoded = to_utf8(body, legacy);
  }
  if (!decoded || decoded->find('\0') != std::string::npos) {
    throw InputError(fmt::format("{}: this is not a text file; save the deck as UTF-8", source));
  }

  std::string text;
  for (std::size_t i = 0; i < decoded->size(); ++i) {
    const std::string_view rest = std::string_view(*decoded).substr(i);
    if (rest.starts_with(byte_order_mark)) {
      i += 2;
    } else if (!rest.starts_with("\r\n") && rest != "\x1A") {
      text += rest[0] == '\r' ? '\n' : rest[0];
    }
  }
  for_each_bare_byte(text, [&](std::size_t i) {
    for (const std::string_view space : {"\u00A0"sv, "\u202F"sv, "\u200B"sv, "\u3000"sv}) {
      if (text.compare(i, space.size(), space) == 0) std::fill_n(&text[i], space.size(), ' ');
    }
  });
  return text;
}

int line_nested_too_deep(std::string_view text) {
  int depth = 0;
  int dots = 0;
  std::size_t found = std::string_view::npos;
  for_each_bare_byte(text, [&](std::size_t i) {
    const char c = text[i];
    if (c == '[' || c == '{') ++depth;
    if (c == ']' || c == '}') depth = std::max(0, depth - 1);
    if (c == '.') ++dots;
    if (c == ',' || c == '=' || c == '\n') dots = 0;
    if (depth > limits::nesting || dots > limits::nesting) found = std::min(found, i);
  });
  if (found == std::string_view::npos) return 0;
  return 1 + static_cast<int>(std::count(text.begin(), text.begin() + found, '\n'));
}

std::string typography_hint(std::string_view text) {
  struct Lookalike {
    std::vector<std::string_view> characters;
    const char* name;
    const char* plain;
  };
  static const std::array<Lookalike, 5> lookalikes{
      {{{"“", "”", "„", "‘", "’", "«", "»"}, "a typographic quote", "a straight quote, \""},
       {{"−", "–", "—", "‐", "‑"}, "a typographic minus sign or dash", "a plain hyphen, -"},
       {{"×", "·", "⋅", "∗"}, "a typographic multiplication sign", "*"},
       {{"²", "³"}, "a superscript", "^2 or ^3"},
       {{"π"}, "a Greek letter", "pi"}}};
  for (const Lookalike& lookalike : lookalikes) {
    for (const std::string_view character : lookalike.characters) {
      if (text.find(character) == std::string_view::npos) continue;
      return fmt::format("{} is {}; type {}", character, lookalike.name, lookalike.plain);
    }
  }
  return {};
}

std::string decimal_comma_hint(std::string_view text) {
  for (std::size_t i = 1; i + 1 < text.size(); ++i) {
    if (text[i] == ',' && is_digit(text[i - 1]) && is_digit(text[i + 1])) {
      return "this looks like a decimal comma; write a decimal point, as in 0.5";
    }
  }
  return {};
}

std::string lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

std::string trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string_view::npos) return {};
  return std::string(text.substr(first, text.find_last_not_of(" \t\n") - first + 1));
}

std::string nearest_name(const std::string& name, const std::vector<std::string>& candidates) {
  constexpr std::size_t longest_name = 64;
  if (name.size() > longest_name) return {};
  std::string nearest;
  std::size_t best =
      std::max<std::size_t>(std::min<std::size_t>(name.size() - 1, 2), name.size() / 3) + 1;
  for (const std::string& candidate : candidates) {
    const std::size_t distance =
        edit_distance(lower_case(name), lower_case(candidate.substr(0, longest_name)));
    if (distance < best) {
      best = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    const bool control = static_cast<unsigned char>(c) < 0x20 || c == 0x7F;
    quoted += control ? fmt::format("\\u{:04X}", static_cast<int>(c)) : std::string(1, c);
  }
  return quoted + '"';
}

std::string excerpt(std::string_view text) {
  std::size_t length = 60;
  if (text.size() <= length) return toml_string(text);
  while (length > 0 && (text[length] & 0xC0) == 0x80) --length;  // not inside a character
  return toml_string(text.substr(0, length)) + "...";
}

}  // namespace rarefy
