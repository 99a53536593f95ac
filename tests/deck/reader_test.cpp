#include "deck/reader.hpp"

#include "deck/formula.hpp"
#include "deck/keys.hpp"
#include "helpers.hpp"
#include "rarefy/error.hpp"

namespace rarefy {
namespace {

using Strings = std::vector<std::string>;

constexpr const char* clean = R"(# A wave
[gas]
model = "hard-sphere"
knudsen = 0.5
[space]
points = [16]
length = [2]
[velocity]
order = 8
[time]
end = 0.25
[[initial]]
density = "1 + 0.3*sin(pi*x)^2"
)";

std::string edited(const std::string& from, const std::string& to, std::string text = clean) {
  EXPECT_NE(text.find(from), std::string::npos) << from;
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

// ASCII in wider code units, after a byte-order mark.
std::string widened(std::string mark, int width, bool big_endian) {
  for (const char c : edited("\n", "\r\n")) {
    std::string unit(width, '\0');
    (big_endian ? unit.back() : unit.front()) = c;
    mark += unit;
  }
  return mark;
}

std::string resolved(const std::string& bytes, const Strings& overrides = {}) {
  return write_deck(read_deck({bytes, "my.toml"}, overrides));
}

std::string errors_of(const std::string& bytes, const Strings& overrides = {}) {
  try {
    resolved(bytes, overrides);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

void expect_words(const std::string& message, const Strings& words) {
  for (const std::string& word : words)
    EXPECT_NE(message.find(word), std::string::npos) << word << " in: " << message;
}

TEST(Deck, ReadsTheSameHoweverItWasSavedOrTyped) {
  const Strings forms{"\xEF\xBB\xBF" + std::string(clean),
                      edited("\n", "\r\n"),
                      edited("\n", "\r"),
                      widened("\xFF\xFE", 2, false),
                      widened("\xFE\xFF", 2, true),
                      widened("", 2, false),
                      widened(std::string("\xFF\xFE\0\0", 4), 4, false),
                      edited("A wave", "Une onde \xE0 20 \xB0 et \x93\x81"),
                      edited(" = ", "\u00A0= "),
                      edited("order = 8", "order = 8.0"),
                      edited("order = 8", "order = \"8\""),
                      edited("0.5", "\" 0.50\""),
                      edited("0.25", "\"sqrt(1/16)\""),
                      edited("[2]", "[\"2*cos(0)\"]"),
                      edited("^", "**"),
                      edited("sin(", "sin ("),
                      edited("hard-sphere", "Hard_Sphere"),
                      edited("[16]", "16", edited("[2]", "2")),
                      edited("[[initial]]", "[initial]")};
  for (const std::string& form : forms) EXPECT_EQ(resolved(form), resolved(clean)) << form;
}

TEST(Deck, NamesTheFileLineKeyAndCause) {
  const std::vector<std::pair<std::string, Strings>> cases{
      {edited("0.5", "0,5"), {"my.toml:4", "gas.knudsen", "decimal comma"}},
      {edited("0.5", "\"0,5\""), {"my.toml:4", "gas.knudsen", "decimal comma"}},
      {edited("0.3", "0,3"), {"my.toml:13", "initial[0].density", "decimal comma"}},
      {edited("pi*x", "0,5*x"), {"decimal comma"}},
      {edited("[2]", "[2,5]"), {"my.toml:7", "space.length", "decimal comma"}},
      {edited("\"hard-sphere\"", "“hard-sphere”"), {"my.toml:3", "typographic quote"}},
      {edited("\"hard-sphere\"", "\x93hard-sphere\x94"), {"my.toml:3", "typographic quote"}},
      {edited("1 +", "1 −"), {"my.toml:13", "typographic minus"}},
      {edited("0.25", "2.5e–1"), {"my.toml:11", "time.end", "typographic minus"}},
      {edited("1 +", "x = 1 +"), {"assignment"}},
      {edited("0.25", ".25"), {"digit on each side"}},
      {edited("\"hard-sphere\"", "maxwell"), {"quotes"}},
      {edited("knudsen", "knudson"), {"my.toml:4", "gas.knudson", "did you mean gas.knudsen"}},
      {edited("order", "cfl"), {"did you mean time.cfl"}},
      {edited("[velocity]", "[velocty]"), {"my.toml:8", "did you mean velocity"}},
      {edited("hard-sphere", "hardsphere"), {"did you mean \"hard-sphere\"", "\"vss\""}},
      {edited("sin", "sine"), {"did you mean sin"}},
      {edited("sin", "sinc"), {"sinc", "the functions are abs"}},
      {edited("pi*x", "rnd()"), {"rnd", "the functions are"}},
      {edited("pi*x", "1 < x < 3 ? 2 : 1"), {"chained", "1 < x && x < 3"}},
      {edited("pi*x", "3 >= (x + 1) > 2"), {"chained"}},
      {edited("pi*x", "x == 1 == 1"), {"chained"}},
      {edited("pi*x", "max(0, sqrt(x - 1))"), {"nan at x = 0"}},
      {edited("order = 8", "order = 8.5"), {"my.toml:9", "whole number from 2 to 100"}},
      {edited("0.25", "nan"), {"time.end", "at least 0"}},
      {edited("0.25", "\"x\""), {"must be constant"}},
      {edited("end = 0.25", ""), {"my.toml:10", "time.end", "required"}},
      {edited("1 +", "1/(x - 0.5) + 9 +"), {"inf at x = 0.5", "finite"}},
      {edited("1 +", "x - 1 +"), {"-1 at x = 0", "positive"}},
      {edited("pi*x", "pi*y"), {"no y axis"}},
      {edited("pi*x", "pi*t"), {"depends on t"}},
      {edited("0.5", "\"0.1 - t\""), {"gas.knudsen", "at t = 0.1"}},
      {edited("pi*x", "a") + "[define]\na = \"b\"\nb = \"2*a\"", {"circle", "a -> b -> a"}},
      {std::string(clean) + "[define]\npi = 3", {"define.pi", "choose another"}},
      {edited("knudsen", "eta = 7\nknudsen"), {"gas.eta", "hard-sphere"}},
      {edited("hard-sphere", "vss"), {"gas.omega", "gas.alpha", "required"}},
      {std::string(clean) + "kind = \"bkw\"", {"initial[0].density", "bkw"}},
      {std::string(clean) + "[output]\ninterval = 0.1\ntimes = [0.1]",
       {"output.times", "output.interval"}},
      {std::string(clean) + "[output]\ntimes = [0.1, 9]", {"after time.end"}},
      {std::string(clean) + "[adapt.scale]\nmin = 3\nmax = 2",
       {"adapt.scale.min", "adapt.scale.max"}},
      {std::string(clean) + "[adapt.order]\nenabled = true\nmax = 6",
       {"velocity.order", "adapt.order.max"}},
      {std::string(clean) + "[adapt.order]\nenabled = false\ntolerance = 0.1",
       {"adapt.order.tolerance"}},
      {"", {"time.end", "[[initial]]"}},
      {std::string("\x89HDF\r\n\x1A\n\0\0\0", 11), {"not a text file"}}};
  for (const auto& [deck, words] : cases) expect_words(errors_of(deck), words);
}

TEST(Deck, ReportsAllErrorsAtOnceInOrderAndEachOnce) {
  const std::string message = errors_of(
      edited("0.5", "-1", edited("order", "ordre", edited("1 +", "-1 +", edited("end", "endd")))));
  EXPECT_EQ(std::count(message.begin(), message.end(), '\n'), 3) << message;
  EXPECT_LT(message.find("my.toml:4"), message.find("my.toml:9"));
  expect_words(message, {"my.toml:4", "my.toml:9", "my.toml:11", "my.toml:13"});
  expect_words(errors_of(edited("0.5", "0,5", edited("0.25", "0,25", edited("order", "ordre")))),
               {"my.toml:4", "my.toml:9", "my.toml:11"});
}

TEST(Deck, RefusesWhatIsBeyondItsLimits) {
  expect_words(errors_of(clean + std::string(1 << 20, '#')), {"at most 1048576 bytes"});
  expect_words(errors_of("a = " + std::string(100000, '[')), {"nest"});
  expect_words(errors_of(edited("b", "a.", std::string(100000, 'b')) + "a = 1"), {"nest"});
  expect_words(errors_of(edited("pi*x", std::string(20000, '('))), {"10000 characters"});
  expect_words(errors_of(clean, {"velocity.order=101"}), {"2 to 100"});
  expect_words(errors_of(clean, {"space.points=[1e7]"}), {"1048576"});
  expect_words(errors_of(clean, {"space.points=[1e6,1e6,1e6]", "space.length=[1,1,1]"}), {"limit"});
  expect_words(errors_of(clean, {"output.interval=1e-9"}), {"output.interval", "limit is 100000"});
}

TEST(Deck, OverridesReachListsAndSupersedeTheFile) {
  const Settings settings =
      read_deck({edited("\"hard-sphere\"", "\"ipl\"\neta = 7") + "[output]\ninterval = 0.1"},
                {"gas.model=maxwell", "initial[0].density=2 + cos(pi*x)", "initial.1.kind=\"bkw\"",
                 "output.times=[0.2, 0.1, 7]", "time.end=0.15", "space.points.0=5"});
  EXPECT_EQ(settings.gas.first().model, GasModel::maxwell);
  EXPECT_EQ(settings.initial[0].amount.density, "2 + cos(pi*x)");
  EXPECT_EQ(settings.initial[1].kind, ComponentKind::bkw);
  EXPECT_EQ(settings.output.times, Values{0.1});
  EXPECT_FALSE(settings.output.interval);
  EXPECT_EQ(settings.grid.points[0], 5);
  expect_words(errors_of(clean, {"time.end"}), {"--set", "KEY=VALUE"});
  expect_words(errors_of(clean, {"time.ennd=1"}), {"--set", "did you mean time.end"});
  expect_words(errors_of(clean, {"time.end=0,5"}), {"decimal comma"});
  expect_words(errors_of(clean, {"initial[3].density=1"}), {"has 1 entries"});
}

TEST(Deck, WarnsOnlyOfDataThatIsNotPeriodic) {
  EXPECT_EQ(read_deck({clean}).warnings, Strings{});
  EXPECT_EQ(read_deck({edited("sin(pi*x)^2", "exp(-9*(x - 1)^2)")}).warnings, Strings{});
  expect_words(read_deck({edited("pi*x", "x")}).warnings.at(0),
               {"deck:13", "not periodic", "x = 2"});
  EXPECT_EQ(read_deck({clean}, {"initial.density=1e-20*(1 + x)"}).warnings.size(), 1U);
  EXPECT_EQ(read_deck({clean}, {"initial.velocity=['sin(8*pi*x)', 0, 0]"}).warnings, Strings{});
}

TEST(Deck, OutputTimesHaveNoRoundOffTwins) {
  const Settings settings = read_deck({clean}, {"time.end=0.9", "output.interval=0.3"});
  Values times{0};
  while (times.back() < 0.9) times.push_back(settings.output_times().next(times.back()));
  EXPECT_EQ(times, (Values{0, 0.3, 0.6, 0.9}));  // 3 * 0.3 is just under 0.9
}

TEST(Formula, FollowsTheUsualConventions) {
  const Formulary formulary({{"r2", "x^2 + y^2"}, {"twice", "2*r2"}});
  const auto value = [&](const char* text) { return formulary.compile(text)({3, 4, 5}, 2); };
  EXPECT_EQ(value("pi"), 3.141592653589793);
  EXPECT_EQ(value("-x^2"), -9);
  EXPECT_EQ(value("2**3**2"), 512);
  EXPECT_DOUBLE_EQ(value("log(exp(z))"), 5);
  EXPECT_EQ(value("twice + t"), 52);
  EXPECT_EQ(value("x <= 3 && y == 4 ? max(1, 2e1) : 0"), 20);
  EXPECT_EQ(value("(1 < x) == (y < 5) && max(x < 1, 2 < y) > 0 ? x < 4 : x > 4"), 1);
  EXPECT_EQ(value("0.5 && 1"), 1);
  EXPECT_EQ(value("0.5 || 0"), 1);
  EXPECT_DOUBLE_EQ(value("asinh(-1e9)"), -21.416413017506358);
  EXPECT_DOUBLE_EQ(value("atanh(1e-20)"), 1e-20);
  EXPECT_EQ(value("mod(-x, 2)"), 1);
  EXPECT_DOUBLE_EQ(value("sech(log(2))"), 0.8);
  EXPECT_EQ(Formulary(Definitions{{"gamma", "1.5"}}).compile("2*gamma")({}), 3);
}

// A mutated deck is either refused with an InputError, or survives being written and read again.
TEST(Deck, SurvivesTenThousandMutations) {
  Strings seeds{clean, resolved(clean)};
  for (const auto& file : std::filesystem::directory_iterator(source_path("jobs/cases"))) {
    seeds.push_back(load_deck(file).bytes);
  }
  std::sort(seeds.begin(), seeds.end());
  const Strings pieces{"[",
                       "]",
                       "[[",
                       "]]",
                       "{",
                       "}",
                       "\"",
                       "'",
                       "\"\"\"",
                       "=",
                       ",",
                       ".",
                       "\n",
                       "#",
                       "\\",
                       "-",
                       "(",
                       ")",
                       "^",
                       "**",
                       "?",
                       ":",
                       "0",
                       "1e308",
                       "1e-320",
                       "99999999999999999999",
                       "nan",
                       "inf",
                       "true",
                       "1979-05-27",
                       "x",
                       "t",
                       "pi",
                       "sum(",
                       "\\u0000",
                       "\xFF",
                       "\xE2\x80",
                       "“",
                       "é",
                       "[define]\n",
                       "[[initial]]\n",
                       "file = \"a\"\n",
                       "species = \"Ar\"\n",
                       "diameter = 4e-10\n",
                       "number_density = 1e20\n",
                       "distribution = true\n",
                       "tolerance = 1e-6\n",
                       " = []\n",
                       " = {}\n",
                       std::string(1, '\0')};
  std::mt19937 generator(2026);
  const auto below = [&](std::size_t end) { return generator() % std::max<std::size_t>(1, end); };
  int accepted = 0;
  for (int trial = 0; trial < 10000; ++trial) {
    std::string deck = seeds[below(seeds.size())];
    for (std::size_t edits = 1 + below(3); edits > 0 && !deck.empty(); --edits) {
      const std::size_t at = below(deck.size());
      const std::string& other = seeds[below(seeds.size())];
      switch (below(5)) {
        case 0: deck.erase(at, below(12)); break;
        case 1: deck[at] = static_cast<char>(below(256)); break;
        case 2: deck.insert(at, other.substr(below(other.size()), below(60))); break;
        default: deck.replace(at, below(3), pieces[below(pieces.size())]);
      }
    }
    std::string written;
    try {
      written = resolved(deck);
    } catch (const InputError& error) {
      ASSERT_TRUE(std::string(error.what()).starts_with("my.toml")) << error.what();
      continue;
    } catch (const std::exception& error) {
      FAIL() << error.what() << " for\n" << deck;
    }
    ASSERT_EQ(resolved(written), written) << deck;
    ++accepted;
  }
  EXPECT_GT(accepted, 500);
  EXPECT_LT(accepted, 9000);
}

}  // namespace
}  // namespace rarefy
