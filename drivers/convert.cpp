#include <fmt/format.h>

#include "deck/document.hpp"
#include "deck/quantity.hpp"
#include "deck/text.hpp"
#include "process.hpp"

namespace rarefy {

ExitCode convert_command(const std::vector<std::string>& texts, const std::string& unit) {
  std::string lines;
  try {
    for (const std::string& text : texts) {
      const std::optional<Quantity> quantity = Quantity::parse(text);
      if (!quantity)
        throw BadValue(excerpt(text) + " is not a number with a unit; write it as in \"5 mbar\"");
      lines += fmt::format("{}\n", unit.empty() ? quantity->plain() : quantity->in(unit));
    }
  } catch (const BadValue& error) {
    throw InputError(error.what());
  }
  print(lines);
  return success;
}

}  // namespace rarefy
