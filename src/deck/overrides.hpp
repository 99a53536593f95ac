#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "deck/input.hpp"

namespace rarefy {

/// The first line of a deck that a run wrote.
constexpr std::string_view resolved_deck_heading =
    "# Every setting of this run, as Rarefy resolved it. Running this deck repeats the run.\n";

/// The overrides of a run across its invocations. One stays in force until its key is given again
/// or the deck's own value for it is edited.
struct OverrideHistory {
  /// `earlier_deck` is the resolved deck of the run to resume, or empty.
  OverrideHistory(const DeckInput& input, const std::string& earlier_deck);

  /// Comment lines for the resolved deck, from which the next invocation learns of them.
  [[nodiscard]] std::string comments() const;

  std::vector<Override> to_apply;
  std::vector<Override> to_remember;  ///< also those that a resolved deck has built in
  std::vector<std::string> notes;     ///< what was carried over or dropped
};

}  // namespace rarefy
