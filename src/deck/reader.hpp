#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "deck/input.hpp"
#include "deck/settings.hpp"

namespace rarefy {

/// Reads a deck file, or throws an InputError.
DeckSource load_deck(const std::filesystem::path& file);

/// Parses and checks a deck, with KEY=VALUE overrides. Throws one InputError that lists every error
/// with its file, line and key. An override supersedes the keys of the file that contradict it.
Settings read_deck(const DeckSource& source, const std::vector<std::string>& overrides = {});
Settings read_overridden_deck(const DeckSource& source, const std::vector<Override>& overrides);

}  // namespace rarefy
