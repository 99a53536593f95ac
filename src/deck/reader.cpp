#include "deck/reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cerrno>
#include <cstring>
#include <fstream>

#include "deck/checks.hpp"
#include "deck/deck_units.hpp"
#include "deck/keys.hpp"
#include "deck/limits.hpp"
#include "deck/mixtures.hpp"
#include "deck/overrides.hpp"
#include "deck/species.hpp"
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
    choose_kind_of_problem(document);
    expand_mixture(document, settings_, findings_);
    settings_.gas.is_si = complete_si_gas(document);
    read_definitions(document);
    const Formulary formulary(settings_.definitions);
    for (const auto& definition : settings_.definitions) {
      attempt("define." + definition.first, [&] { formulary.check_definition(definition.first); });
    }
    settings_.probes.resize(count_tables(document, "probe", limits::probes));
    const std::size_t components = count_tables(document, "initial", limits::components);
    settings_.initial.resize(components);
    if (components == 0 && !settings_.is_steady) require_components(complete);
    name_mesh_tables(document);
    settings_.surfaces.resize(settings_.boundaries +
                              count_tables(document, "solid", limits::solids));
    keys_ = keys_of(settings_);
    for (const Value& entry : document.items) {
      const bool is_list =
          entry.name == "initial" || entry.name == "solid" || entry.name == "probe";
      if (!is_list && entry.name != "define") collect(entry, entry.name);
      for (std::size_t i = 0; is_list && i < entry.items.size(); ++i)
        collect(entry.items[i], fmt::format("{}[{}]", entry.name, i));
    }
    for (std::size_t i = 0; i < settings_.surfaces.size(); ++i)
      settings_.surfaces[i].given = settings_.places.contains(settings_.surface_key(i));
    for (const Key& key : keys_) {
      settle_rivals(key.name, key.rival);
      for (const std::string& other : key.excluded) settle_rivals(key.name, other);
    }
    settle_rivals("space.edges", "space.points");
    if (settings_.places.contains("space") && settings_.grid_kind != GridKind::mesh) {
      settings_.grid_kind = GridKind::points;
      if (given_.contains("space.elements")) settings_.grid_kind = GridKind::elements;
      if (given_.contains("space.edges")) settings_.grid_kind = GridKind::edges;
    }
    keys_ = keys_of(settings_);

    for (const Key& key : keys_) {
      if (given_.contains(key.name) && !is_superseded(key))
        attempt(key.name, [&] { key.read(units_.convert(*given_[key.name], key), formulary); });
    }
    imply_file_kinds();
    for (int s = 0; s < settings_.gas.count(); ++s) {
      if (findings_.failed(settings_.gas.key(s, "model")))
        findings_.skip(settings_.gas.key(s, "viscosity"));
    }
    for (const Key& key : keys_) check_presence(key, complete);
  }

  [[nodiscard]] GivenKeys given_keys() const {
    GivenKeys keys;
    for (const auto& [name, value] : given_) {
      if (!is_superseded(*std::ranges::find(keys_, name, &Key::name)))
        keys[name] = value->precedence;
    }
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
    settings_.places[key] = settings_.place_of_line(value.line);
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
    for (const Value& entry : table->items)
      attempt("define." + entry.name, [&] { units_.convert_definition(entry.name, entry.text); });
  }

  // Of [steady] and [time], the one that an override brought in supersedes the file's.
  void choose_kind_of_problem(Value& document) {
    const Value* const steady = document.find("steady");
    const Value* const time = document.find("time");
    if (steady == nullptr) return;
    settings_.is_steady = time == nullptr || precedence_of(*steady) >= precedence_of(*time);
    if (time != nullptr) tables_["time"] = precedence_of(*time);
    tables_["steady"] = precedence_of(*steady);
    if (time == nullptr || tables_["time"] != tables_["steady"]) return;
    place(*steady, "steady");
    findings_.add(
        "steady",
        "the deck has [time] too; keep [steady] for the steady state, or [time] for the way there");
    for (const Value& entry : time->items) findings_.skip("time." + entry.name);
  }

  // With a mesh, the user names the tables of [boundary] and the keys of mesh_parameters.
  void name_mesh_tables(Value& document) {
    Value* const space = document.find("space");
    const Value* const parameters = space != nullptr ? space->find("mesh_parameters") : nullptr;
    for (const Value& entry : parameters != nullptr ? parameters->items : std::vector<Value>()) {
      if (settings_.mesh.parameters.size() < limits::mesh_parameters)
        settings_.mesh.parameters[entry.name];
    }
    const Value* const mesh = space != nullptr ? space->find("mesh") : nullptr;
    if (mesh == nullptr) return;
    for (const char* const rival : {"points", "elements", "edges"}) {
      if (const Value* const other = space->find(rival);
          other != nullptr && other->precedence > mesh->precedence)
        return;
    }
    settings_.grid_kind = GridKind::mesh;
    std::set<std::string> names;
    const Value* const boundary = document.find("boundary");
    for (const Value& entry : boundary != nullptr ? boundary->items : std::vector<Value>()) {
      if (names.size() < limits::solids) names.insert(entry.name);
    }
    settings_.surfaces.clear();
    for (const std::string& name : names) settings_.surfaces.emplace_back().name = name;
    settings_.boundaries = names.size();
  }

  static int precedence_of(const Value& table) {
    int highest = table.precedence;
    for (const Value& entry : table.items)
      highest = std::max(highest, table.line == 0 ? precedence_of(entry) : 0);
    return highest;
  }

  std::size_t count_tables(Value& document, const std::string& name, std::size_t most) {
    Value* const list = document.find(name);
    if (list == nullptr) return 0;
    place(*list, name);
    if (list->kind == Kind::table) {  // [initial] for [[initial]]
      list->items = {Value(*list)};
      list->kind = Kind::list;
    }
    if (list->kind == Kind::list && list->items.size() <= most) return list->items.size();
    findings_.add(name, fmt::format("give up to {} [[{}]] tables", most, name));
    list->items.clear();
    return 0;
  }

  void require_components(bool complete) {
    if (!complete) return findings_.skip("initial");
    findings_.add("initial", fmt::format("give 1 to {} [[initial]] tables, each with a density",
                                         limits::components));
  }

  void settle_rivals(const std::string& key, const std::string& rival) {
    if (!given_.contains(key) || !given_.contains(rival)) return;
    const int lead = given_[key]->precedence - given_[rival]->precedence;
    if (lead == 0) findings_.add(key, fmt::format("{} is given too; remove one of them", rival));
    given_.erase(lead >= 0 ? rival : key);
  }

  // Whether a later override has taken the key's meaning away.
  [[nodiscard]] bool is_superseded(const Key& key) const {
    const int own = given_.at(key.name)->precedence;
    return std::ranges::any_of(key.conditions, [&](const Key::Condition& condition) {
      const auto owner = given_.find(condition.owner);
      const auto table = tables_.find(condition.owner);
      const int other = owner != given_.end() ? owner->second->precedence
                                              : (table != tables_.end() ? table->second : 0);
      return other > own && !condition.holds();
    });
  }

  void collect(const Value& value, const std::string& path) {
    place(value, path);
    if (path == "gas.component" || path == "gas.pair") {
      for (std::size_t i = 0; i < value.items.size(); ++i)
        collect(value.items[i], fmt::format("{}[{}]", path, i));
      return;
    }
    bool is_table = path == "boundary" || path == "space.mesh_parameters";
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
    for (const Value& entry : value.items) collect(entry, path + '.' + key_part(entry.name));
  }

  void report_unknown(const Value& value, const std::string& path) {
    constexpr std::size_t most_explained = 200;
    if (findings_.messages.size() > most_explained) return findings_.add(path, "unknown key");
    const std::string table =
        path.substr(0, path.size() - (path == value.name ? path : key_part(value.name)).size());
    std::set<std::string> siblings;
    if (table.empty()) siblings = {"define", "initial", "solid", "probe"};
    if (table == "gas.") siblings = {"component", "pair"};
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
    for (const Key::Condition& condition : key.conditions) {
      if (condition.owner.find('.') != std::string::npos && findings_.failed(condition.owner))
        return;
    }
    const bool applies = key.applies();
    const auto given = given_.find(key.name);
    if (given == given_.end()) {
      if (!applies || !key.required) return;
      const std::string table = key.name.substr(0, key.name.rfind('.'));
      if (!complete || misspelt_.contains(key.name) || misspelt_.contains(table)) {
        return findings_.skip(key.name);
      }
      return findings_.add(key.name,
                           "this key is required; give " + key.allowed + alternatives_to(key));
    }
    if (applies || is_superseded(key)) return;
    const Key::Condition& obstacle = *key.obstacle();
    if (!obstacle.otherwise.empty())
      return findings_.add(key.name, fmt::format("it has no meaning {}; remove it or change that",
                                                 obstacle.otherwise));
    const auto chosen = std::ranges::find(keys_, obstacle.owner, &Key::name);
    if (chosen == keys_.end()) return;
    findings_.add(key.name, fmt::format("it has no meaning with {} = {}; remove it or change that",
                                        chosen->name, chosen->write()));
  }

  [[nodiscard]] std::string alternatives_to(const Key& key) const {
    std::string text =
        key.name == "time.end" && settings_.has_elements() ? ", or [steady] instead" : "";
    for (const Key& other : keys_)
      text += other.rival == key.name && (settings_.gas.is_si || settings_.gas.is_mixture() ||
                                          !other.name.ends_with("number_density"))
                  ? fmt::format(", or {} instead", other.name)
                  : "";
    return text;
  }

  Settings& settings_;
  Findings& findings_;
  DeckUnits units_{settings_};
  std::vector<Key> keys_;
  std::map<std::string, const Value*> given_;
  std::map<std::string, int> tables_;  // the precedence of [steady] and [time]
  std::set<std::string> misspelt_;     // keys whose absence is already explained
};

// A file that is not Unicode does not say which code page it has, and names go into the output.
void warn_of_guessed_names(const std::string& bytes, const GivenKeys& given, Settings& settings) {
  if (bytes.find('\0') != std::string::npos || bytes.find("\\u") != std::string::npos) return;
  for (std::size_t i = settings.boundaries; i < settings.surfaces.size(); ++i) {
    const std::string key = settings.surface_key(i, "name");
    const std::string& name = settings.surfaces[i].name;
    const bool plain = std::ranges::all_of(name, [](unsigned char c) { return c < 128; });
    if (plain || given.at(key) > 0 || bytes.find(name) != std::string::npos) continue;
    settings.warnings.push_back(settings.message(
        key,
        fmt::format("read as Windows-1252 it is \"{}\"; if that is wrong, save the deck as UTF-8",
                    name)));
  }
}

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

Settings read_deck(const DeckSource& source, const std::vector<std::string>& overrides,
                   const FurtherChecks& further_checks) {
  std::vector<Override> list;
  list.reserve(overrides.size());
  for (const std::string& assignment : overrides) list.push_back({assignment, 1, {}});
  return read_overridden_deck(source, list, further_checks);
}

Settings read_overridden_deck(const DeckSource& source, const std::vector<Override>& overrides,
                              const FurtherChecks& further_checks) {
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
  std::set<std::string> known_definitions;
  const auto note_definitions = [&] {
    const Value* const table = document.find("define");
    for (const Value& entry : table != nullptr ? table->items : std::vector<Value>())
      known_definitions.insert(entry.name);
  };
  note_definitions();
  for (const Override& set : overrides) {
    try {
      apply_override(set.assignment, set.invocation, document);
      if (set.is_carried) note_definitions();
    } catch (const BadValue& error) {
      findings.messages.push_back(
          fmt::format("{}: --set {}: {}", source.name, excerpt(set.assignment), error.what()));
    }
  }

  // A resolved deck that lacks the key is of a release that did not.
  settings.elements.fits_jumps = !source.bytes.starts_with(resolved_deck_heading);
  Reader reader(settings, findings);
  reader.read(document, complete);
  const GivenKeys given = reader.given_keys();
  const auto locate = [&](const std::string& key, std::string& file) {
    if (!file.empty())
      file = std::filesystem::absolute(given.at(key) > 0 ? std::filesystem::path(file)
                                                         : source.folder / file);
  };
  for (std::size_t i = 0; i < settings.initial.size(); ++i)
    locate(component_key(i, "file"), settings.initial[i].file);
  locate("space.mesh", settings.mesh.file);
  if (settings.guess) locate("steady.guess", *settings.guess);
  for (std::size_t i = 0; i < settings.surfaces.size(); ++i)
    locate(settings.surface_key(i, "file"), settings.surfaces[i].file);
  if (complete && settings.has_elements() && settings.grid_kind != GridKind::mesh &&
      settings.has_cad_solids())
    mesh_solids(source.mesh, settings, findings);
  if (complete && settings.grid_kind == GridKind::mesh) load_mesh(source.mesh, settings, findings);
  reconcile(given, settings, findings);
  reconcile_units(given, settings, findings);
  reconcile_mixture(settings, findings);
  if (complete && !settings.has_mesh_files()) build_element_grid(settings, findings);
  if (complete && settings.grid_kind == GridKind::mesh) hint_at_mesh(settings, findings);
  if (complete) check_formulas(settings, findings);
  if (complete) hint_at_si(settings, findings);
  if (complete) hint_at_celsius(settings, findings);
  if (complete) check_defined_overrides(document, known_definitions, settings, findings);
  if (settings.grid.is_bounded() && findings.sound("space") && findings.sound("gas.component"))
    check_surfaces(settings, findings);
  if (complete && findings.sound("")) check_results(settings, findings);
  if (complete && further_checks) further_checks(settings, findings);
  findings.throw_if_any();
  warn_of_guessed_names(source.bytes, given, settings);
  return settings;
}

}  // namespace rarefy
