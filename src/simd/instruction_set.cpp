#include "simd/instruction_set.hpp"

#include <hwy/targets.h>

#include "rarefy/error.hpp"

namespace rarefy {
namespace {

std::string name_of(int64_t target) {
  return target == HWY_AVX3 ? "AVX-512" : hwy::TargetName(target);
}

}  // namespace

std::vector<std::string> available_instruction_sets() {
  std::vector<std::string> names;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) names.push_back(name_of(target));
  return names;
}

std::string instruction_set() { return available_instruction_sets().front(); }

void use_instruction_set(const std::string& name) {
  hwy::SetSupportedTargetsForTest(0);
  if (name.empty()) return;
  std::string choices;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    if (name_of(target) == name) return hwy::SetSupportedTargetsForTest(target);
    choices += " " + name_of(target);
  }
  throw InputError("this machine has no instruction set \"" + name + "\"; it has" + choices);
}

}  // namespace rarefy
