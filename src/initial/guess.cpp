#include "initial/guess.hpp"

#include <fmt/format.h>

#include "bounded/ladder.hpp"
#include "grid/interpolation.hpp"
#include "initial/stored_run.hpp"
#include "rarefy/error.hpp"
#include "velocity/moments.hpp"
#include "velocity/projection.hpp"

namespace rarefy {
namespace {

// From one shape to a like one. Along each axis, a position keeps the share of the grid's points
// that lie below it, since they crowd at the same features in both.
class Stretching {
 public:
  Stretching(const Grid& from, const Grid& to) {
    for (int axis = 0; axis < from.dimensions && !domain_mismatch(from, to).empty(); ++axis)
      axes_.push_back({coordinates_of(from, axis), coordinates_of(to, axis)});
  }

  Vector3 operator()(Vector3 position) const {
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
      const auto& [from, to] = axes_[axis];
      const auto [first, last] = std::equal_range(from.begin(), from.end(), position[axis]);
      const Index middle = (first - from.begin()) + (last - first) / 2;
      position[axis] = to[std::min(middle * std::ssize(to) / std::ssize(from), std::ssize(to) - 1)];
    }
    return position;
  }

 private:
  static std::vector<double> coordinates_of(const Grid& grid, int axis) {
    std::vector<double> list(grid.mesh ? grid.size() : grid.points[axis]);
    for (Index i = 0; i < std::ssize(list); ++i)
      list[i] = grid.mesh ? grid.position(i)[axis] : grid.coordinate(axis, i);
    std::ranges::sort(list);
    return list;
  }

  std::vector<std::array<std::vector<double>, 2>> axes_;
};

}  // namespace

template <class Work>
void GuessedRun::explaining(const Work& work) const {
  domain_.ranks.together([&] {
    try {
      work();
    } catch (const std::runtime_error& error) {
      throw InputError(settings_.message(
          "steady.guess", fmt::format("{}: {}", settings_.guess.value_or(""), error.what())));
    }
  });
}

GuessedRun::GuessedRun(const Settings& settings, const Domain& domain)
    : settings_(settings), domain_(domain) {
  explaining([&] {
    if (!std::filesystem::is_directory(settings.guess.value_or("")))
      throw std::runtime_error("there is no such folder; name that of a run");
    file_ = StoredRun::file_of(settings.guess.value_or(""));
    const Checkpoint checkpoint = read_checkpoint(file_, Communicator());
    state_ = checkpoint.state;
    const Hdf5File file = Hdf5File::open(file_);
    const SnapshotHeader header = read_header(file);
    composition_ = header.composition;
    gas_constant_ = header.gas_constant.value_or(1);
    grid_ = read_grid(file);
    const Composition wanted = settings.gas.composition();
    if (!grid_.is_bounded() || grid_.dimensions != settings.grid.dimensions ||
        header.gas_constant.has_value() != settings.gas.is_si ||
        composition_.count() != wanted.count())
      throw std::runtime_error(
          "it must be on elements, and have this deck's axes, kind of units and number of "
          "components; name another run, or leave the key out");
  });
}

// If its last order was far better than asked, the one before may do; but no climb ends at its
// first.
int GuessedRun::first_order(int lowest) const {
  const OrderError& error = state_.bounded.order_error;
  if (!error.is_measured()) return lowest;
  const int last = rung_below(state_.order.order + 1);
  const bool had_margin = error.weighed < settings_.steady_accuracy.value_or(0) / 2;
  const int order = had_margin && rung_below(last) > lowest ? rung_below(last) : last;
  return std::max(lowest, std::min(order, settings_.order.max));
}

// Speeds count in each gas's own thermal ones, so a run of another gas serves too.
Field GuessedRun::field(const Solution& own) const {
  Field guess = own.field.at_order(own.field.order());
  const Composition& composition = guess.composition();
  const int order = std::min(guess.order(), state_.order.order);
  const Projection projection(order);
  const BoundedState& units = own.state.bounded;
  explaining([&] {
    const Hdf5File file = Hdf5File::open(file_);
    const Stretching stretching(settings_.grid, grid_);
    std::vector<char> is_sound(guess.points() * composition.count());
    for (int part = 0; part < composition.parts(); ++part) {
      const int s = composition.species_of(part);
      const int stored =
          part == s || composition_.degrees(s) == 0 ? s : composition_.internal_part(s);
      const Frame frame = composition.frame_of(s, own.state.frame);
      const double faster = std::sqrt(settings_.gas.gas_constant() / composition.mass(s) /
                                      (gas_constant_ / composition_.mass(s)));
      const double ratio = frame.scale * faster / composition_.frame_of(s, state_.frame).scale;
      FrameChange<double> change;
      change.set(
          order, ratio,
          scaled(frame.scale, shifted(scaled(faster, state_.frame.center), -1, frame.center)));
      const double factor = units.density_unit * units.density_shares[s] /
                            (state_.bounded.density_unit * state_.bounded.density_shares.at(s)) *
                            (part == s ? 1 : ratio * ratio);
      const auto keep = [&](Index point, const double* c) {
        point -= domain_.slab.first_point;
        std::vector<double> row(guess.size());
        projection.apply(change, c, row.data());
        char& sound = is_sound[point * composition.count() + s];
        if (part == s) {
          const bool is_too_hot =
              c[0] > 0 && !(local_maxwellian(row.data(), Frame{}).temperature[0] < 3);
          sound = c[0] != 0 && !is_too_hot &&
                  units.density_shares[s] > BoundedState::absent_share &&
                  state_.bounded.density_shares[s] > BoundedState::absent_share;
        }
        for (int k = 0; k < guess.size() && sound != 0; ++k)
          guess.row(point, part)[k] = factor * row[k];
      };
      const PointDataset dataset = coefficient_field(state_.order.order, composition_, stored);
      if (have_same_points(grid_, settings_.grid)) {
        dataset.read(file, grid_, domain_.slab.first_point, domain_.slab.points, keep);
      } else {
        dataset.interpolate_pointwise(file, grid_, settings_.grid, domain_.slab.first_point,
                                      domain_.slab.points, keep, stretching);
      }
    }
  });
  return guess;
}

}  // namespace rarefy
