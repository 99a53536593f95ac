#pragma once

#include <string>
#include <vector>

namespace mu {
class Parser;
}

namespace rarefy {

/// The functions of formulas. The list is Rarefy's own, so that a deck means the same with every
/// version of muparser, and on every rank.
const std::vector<std::string>& function_names();

/// Whether [define] may not take this name. A definition hides any other function of its name, so
/// adding a function never breaks a deck.
bool is_reserved_name(const std::string& name);

/// Gives a parser one of the functions; false if there is none of this name.
bool define_function(const std::string& name, mu::Parser& parser);

}  // namespace rarefy
