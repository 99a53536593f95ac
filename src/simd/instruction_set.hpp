#pragma once

#include <string>
#include <vector>

namespace rarefy {

/// The instruction set that the vector kernels use now.
std::string instruction_set();

/// Those that this build and this processor share, best first.
std::vector<std::string> available_instruction_sets();

/// Makes the kernels use one of the available sets; an empty name restores the best.
void use_instruction_set(const std::string& name);

}  // namespace rarefy
