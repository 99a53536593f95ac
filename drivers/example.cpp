#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "deck/text.hpp"
#include "process.hpp"

namespace rarefy {

// The decks of jobs/cases are compiled in, so that any copy of the program has them.
ExitCode example_command(const std::string& name) {
  const std::map<std::string, std::string> decks{
#include "shipped_decks.inc"
  };
  std::vector<std::string> names;
  std::string listing;
  for (const auto& [title, text] : decks) {
    if (lower_case(name) == title || lower_case(name) == title + ".toml") {
      print(text);
      return success;
    }
    names.push_back(title);
    listing += fmt::format("{:<19}{}\n", title, text.substr(2, text.find('\n') - 2));
  }
  if (!name.empty()) {
    const std::string nearest = nearest_name(name, names);
    throw InputError(fmt::format("there is no example {}; {}the examples are {}", excerpt(name),
                                 nearest.empty() ? "" : "did you mean " + nearest + "? ",
                                 fmt::join(names, ", ")));
  }
  print(listing);
  return success;
}

}  // namespace rarefy
