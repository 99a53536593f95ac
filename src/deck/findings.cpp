#include "deck/findings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>

#include "rarefy/error.hpp"

namespace rarefy {

void Findings::throw_if_any() const {
  if (messages.empty()) return;
  const auto line_of = [skip = settings_.source.size() + 1](const std::string& message) {
    return std::strtol(message.c_str() + std::min(skip, message.size()), nullptr, 10);
  };
  std::vector<std::string> lines = messages;
  std::stable_sort(lines.begin(), lines.end(),
                   [&](const auto& a, const auto& b) { return line_of(a) < line_of(b); });
  constexpr std::size_t most_shown = 100;
  if (lines.size() > most_shown) {
    lines.resize(most_shown);
    lines.push_back(fmt::format("and {} more errors", messages.size() - most_shown));
  }
  throw InputError(fmt::format("{}", fmt::join(lines, "\n")));
}

}  // namespace rarefy
