#include "deck/reader.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <fstream>

#include "deck/checks.hpp"
#include "deck/keys.hpp"
#include "deck/limits.hpp"
#include "deck/text.hpp"
#include "deck/value_types.hpp"
#include "rarefy/error.hpp"

namespace rarefy {
namespace {

using Kind = Value::Kind;

std::string leaf_of(const std::string& key) { return key.substr(key.rfind('.') + 1); }

class Reader {
 public:
  Reader(Settings& settings, Findings& findings) : settings_(settings), findings_(findings) {}

  /// If lines were dropped for their syntax, the document is not `complete`.
  void read(Value& document, bool complete) {
    read_definitions(document);
    const Formulary formulary(settings_.definitions);
    for (const auto& definition : settings_.definitions) {
      attempt("define." + definition.first, [&] { formulary.check_definition(definition.first); });
    }
    count_components(document, complete);
    keys_ = keys_of(settings_);
    for (const Value& entry : document.items) {
      if (entry.name != "define" && entry.name != "initial") collect(entry, entry.name);
    }
    for (std::size_t i = 0; i < settings_.initial.size(); ++i) {
      collect(document.find("initial")->items[i], fmt::format("initial[{}]", i));
    }

    for (const Key& key : keys_) {
      if (given_.contains(key.name))
        attempt(key.name, [&] { key.read(*given_[key.name], formulary); });
    }
    imply_file_kinds();
    for (const Key& key : keys_) check_presence(key, complete);
  }

  [[nodiscard]] GivenKeys given_keys() const {
    GivenKeys keys;
    for (const auto& [name, value] : given_) keys[name] = value->precedence;
    return keys;
  }

 private:
  template <class Work>
  void attempt(const std::string& key, const Work& work) {
    try {
      work();
    } catch (const BadDefinition&) {
      findings_.skip(key);
    } catch (const BadValue& error) {
      findings_.add(key, error.what());
    }
  }

  void place(const Value& value, const std::string& key) {
    settings_.places[key] = value.line > 0 ? fmt::format("{}:{}", settings_.source, value.line)
                                           : settings_.source + " (--set)";
  }

  void read_definitions(Value& document) {
    const Value* const table = document.find("define");
    if (table == nullptr) return;
    place(*table, "define");
    if (table->kind != Kind::table || table->items.size() > limits::definitions) {
      return findings_.add(
          "define", fmt::format("give a table of at most {} named formulas", limits::definitions));
    }
    for (const Value& entry : table->items) {
      place(entry, "define." + entry.name);
      const bool number = entry.kind == Kind::number && std::isfinite(entry.number);
      settings_.definitions[entry.name] =
          number ? types::Real::write(entry.number) : Formulary::normalise(entry.text);
      if (number || entry.kind == Kind::text) continue;
      attempt("define." + entry.name, [&] { types::refuse(entry, "a number or a formula"); });
    }
  }

  void count_components(Value& document, bool complete) {
    Value* const list = document.find("initial");
    if (list != nullptr) place(*list, "initial");
    if (list != nullptr && list->kind == Kind::table) {  // [initial] for [[initial]]
      list->items = {Value(*list)};
      list->kind = Kind::list;
    }
    const std::size_t count = list == nullptr ? 0 : list->items.size();
    if (count > 0 && count <= limits::components) return settings_.initial.resize(count);
    if (list == nullptr && !complete) return findings_.skip("initial");
    findings_.add("initial", fmt::format("give 1 to {} [[initial]] tables, each with a density",
                                         limits::components));
  }

  void collect(const Value& value, const std::string& path) {
    place(value, path);
    bool is_table = false;
    for (const Key& key : keys_) {
      if (key.name == path) {
        given_[path] = &value;
        return;
      }
      is_table = is_table || (key.name.starts_with(path) && key.name[path.size()] == '.');
    }
    if (!is_table) return report_unknown(value, path);
    if (value.kind != Kind::table) {
      return findings_.add(path, fmt::format("{} is not allowed; give a table", value.describe()));
    }
    for (const Value& entry : value.items) collect(entry, path + '.' + entry.name);
  }

  void report_unknown(const Value& value, const std::string& path) {
    constexpr std::size_t most_explained = 200;
    if (findings_.messages.size() > most_explained) return findings_.add(path, "unknown key");
    const std::string table = path.substr(0, path.size() - value.name.size());
    std::set<std::string> siblings;
    if (table.empty()) siblings = {"define", "initial"};
    std::string elsewhere;
    for (const Key& key : keys_) {
      if (elsewhere.empty() && leaf_of(key.name) == lower_case(value.name)) elsewhere = key.name;
      if (!key.name.starts_with(table)) continue;
      siblings.insert(
          key.name.substr(table.size(), key.name.find_first_of(".[", table.size()) - table.size()));
    }
    std::string nearest = nearest_name(value.name, {siblings.begin(), siblings.end()});
    if (!nearest.empty()) misspelt_.insert(table + nearest);
    nearest = nearest.empty() ? elsewhere : table + nearest;
    const bool is_table = value.kind == Kind::table;
    const bool overridden_table = is_table && value.line == 0 && value.items.size() == 1;
    findings_.add(overridden_table ? path + '.' + value.items[0].name : path,
                  fmt::format("unknown {}; {}allowed here: {}", is_table ? "table" : "key",
                              nearest.empty() ? "" : fmt::format("did you mean {}? ", nearest),
                              fmt::join(siblings, ", ")));
  }

  void imply_file_kinds() {
    for (std::size_t i = 0; i < settings_.initial.size(); ++i) {
      Component& component = settings_.initial[i];
      const auto file = given_.find(component_key(i, "file"));
      if (file == given_.end() || component.kind != ComponentKind::maxwellian) continue;
      component.kind = ComponentKind::file;
      given_[component_key(i, "kind")] = file->second;
    }
  }

  void check_presence(const Key& key, bool complete) {
    const bool in_space = key.owner == "space";
    if (!in_space && !key.owner.empty() && !findings_.sound(key.owner)) return;
    const bool applies = in_space ? settings_.places.contains("space") : key.applies();
    const auto given = given_.find(key.name);
    if (given == given_.end()) {
      if (!applies || !key.required) return;
      const std::string table = key.name.substr(0, key.name.rfind('.'));
      if (!complete || misspelt_.contains(key.name) || misspelt_.contains(table)) {
        return findings_.skip(key.name);
      }
      return findings_.add(key.name, "this key is required; give " + key.allowed);
    }
    const auto owner = given_.find(key.owner);
    const bool superseded =
        owner != given_.end() && owner->second->precedence > given->second->precedence;
    if (applies || superseded) return;
    const Key& chosen = *std::find_if(keys_.begin(), keys_.end(),
                                      [&](const Key& other) { return other.name == key.owner; });
    findings_.add(key.name, fmt::format("it has no meaning with {} = {}; remove it or change that",
                                        chosen.name, chosen.write()));
  }

  Settings& settings_;
  Findings& findings_;
  std::vector<Key> keys_;
  std::map<std::string, const Value*> given_;
  std::set<std::string> misspelt_;  // keys whose absence is already explained
};

}  // namespace

DeckSource load_deck(const std::filesystem::path& file) {
  DeckSource source{std::string(limits::deck_bytes + 1, '\0'), file.string(),
                    std::filesystem::absolute(file.empty() ? "." : file).parent_path()};
  std::ifstream stream(file, std::ios::binary);
  stream.read(source.bytes.data(), std::ssize(source.bytes));
  if (!stream.is_open() || stream.bad()) {
    throw InputError(fmt::format("{}: cannot read the deck: {}; `rarefy example` prints one",
                                 source.name, std::strerror(errno)));
  }
  source.bytes.resize(stream.gcount());
  return source;
}

Settings read_deck(const DeckSource& source, const std::vector<std::string>& overrides) {
  std::vector<Override> list;
  list.reserve(overrides.size());
  for (const std::string& assignment : overrides) list.push_back({assignment, 1, {}});
  return read_overridden_deck(source, list);
}

Settings read_overridden_deck(const DeckSource& source, const std::vector<Override>& overrides) {
  if (source.bytes.size() > limits::deck_bytes) {
    throw InputError(fmt::format("{}: a deck may have at most {} bytes; put data in an HDF5 file",
                                 source.name, limits::deck_bytes));
  }
  Settings settings;
  settings.source = source.name;
  Findings findings(settings);
  Value document =
      parse_document(decode_text(source.bytes, source.name), source.name, findings.messages);
  const bool complete = findings.messages.empty();
  if (document.items.empty()) findings.throw_if_any();
  for (const Override& set : overrides) {
    try {
      apply_override(set.assignment, set.invocation, document);
    } catch (const BadValue& error) {
      findings.messages.push_back(
          fmt::format("{}: --set {}: {}", source.name, excerpt(set.assignment), error.what()));
    }
  }

  Reader reader(settings, findings);
  reader.read(document, complete);
  const GivenKeys given = reader.given_keys();
  for (std::size_t i = 0; i < settings.initial.size(); ++i) {
    std::string& file = settings.initial[i].file;
    if (file.empty()) continue;
    const bool overridden = given.at(component_key(i, "file")) > 0;
    file =
        std::filesystem::absolute(overridden ? std::filesystem::path(file) : source.folder / file);
  }
  reconcile(given, settings, findings);
  if (complete) check_formulas(settings, findings);
  findings.throw_if_any();
  return settings;
}

}  // namespace rarefy
