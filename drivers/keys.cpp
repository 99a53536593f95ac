#include "deck/keys.hpp"

#include "process.hpp"

namespace rarefy {

ExitCode keys_command() {
  print(key_reference());
  return success;
}

}  // namespace rarefy
