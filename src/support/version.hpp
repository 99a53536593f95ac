#pragma once

namespace rarefy {

constexpr const char* version = RAREFY_VERSION;

}  // namespace rarefy
