#include "rarefy/deck.hpp"

#include "deck/keys.hpp"
#include "deck/reader.hpp"

namespace rarefy {

Deck::Deck(Settings settings) : settings_(std::make_shared<Settings>(std::move(settings))) {}

Deck Deck::from_file(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  return Deck(read_deck(load_deck(file), overrides));
}

Deck Deck::from_text(const std::string& toml, const std::vector<std::string>& overrides) {
  return Deck(read_deck({toml}, overrides));
}

std::string Deck::to_toml() const { return write_deck(*settings_); }

}  // namespace rarefy
