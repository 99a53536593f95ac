// The keys of [results] and [[probe]].
#include <fmt/format.h>

#include "deck/key_list.hpp"
#include "deck/limits.hpp"

namespace rarefy {
namespace {

void add_probe(KeyList& keys, Settings& settings, std::size_t index) {
  ProbeSettings& probe = settings.probes[index];
  const std::string table = fmt::format("probe[{}].", index);
  const types::List<types::Real> place{
      {-1e30, 1e30}, [](std::size_t n) { return n >= 1 && n <= 3; }, "1 to 3"};
  const Key::Condition is_line{table + "from", "without " + table + "from",
                               [&probe] { return probe.is_line(); }};
  keys.add(table + "name", probe.name, types::Name{}, "In `probes.csv` and the summary")
      .required()
      .fixed();
  keys.add(table + "at", probe.at, place, "A point at which the fields are recorded")
      .in("m")
      .only({table + "from", "beside " + table + "from", std::not_fn(is_line.holds)})
      .required()
      .fixed();
  keys.add(table + "from", probe.from, place, "The start of a line")
      .in("m")
      .only(is_line)
      .instead_of(table + "at")
      .fixed();
  keys.add(table + "to", probe.to, place, "Its end").in("m").only(is_line).required().fixed();
  keys.add(table + "points", probe.points, types::Whole{2, limits::probe_points},
           "Evenly spaced along it")
      .only(is_line)
      .fixed();
}

}  // namespace

void add_results(KeyList& keys, Settings& settings) {
  using Names = types::List<types::Name>;
  ResultSettings& results = settings.results;
  keys.all_only(on_elements(settings), [&] {
    keys.add("results.between", results.between,
             Names{{}, [](std::size_t n) { return n == 2; }, "2"},
             "The openings of the conductance, upstream first. By default, all those at the higher "
             "and at the lower of two pressures")
        .fixed();
    keys.add("results.body", results.body,
             Names{{}, [](std::size_t n) { return n > 0; }, "1 or more"},
             "The walls whose drag and lift count. By default the solids, or all walls of a mesh")
        .fixed();
    keys.add("results.area", results.area,
             types::OrWord<types::Real>{types::Real::above(0), "none"},
             "Of reference. By default the inlet's for the transmission probability, and for drag "
             "and lift that which faces the stream")
        .in("m^2")
        .fixed();
    keys.add("results.copies", results.copies, types::OrWord<types::Whole>{{1, 1000000}, "none"},
             "Of the model in the whole device, as 2 for a half. The results are then the whole's")
        .fixed();
  });
  for (std::size_t i = 0; i < settings.probes.size(); ++i) add_probe(keys, settings, i);
}

}  // namespace rarefy
