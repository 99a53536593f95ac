#pragma once

#include "deck/landmarks.hpp"
#include "deck/settings.hpp"
#include "rarefy/error.hpp"

namespace rarefy {

/// A formula has a value that its key cannot have.
struct ImpossibleValue : RunError {
  ImpossibleValue(const std::string& place, std::string its_key, const std::string& why)
      : RunError(place + why), key(std::move(its_key)), reason(why) {}
  std::string key;
  std::string reason;
};

/// A key's formula, which checks each value that it gives.
class Checked {
 public:
  enum class Range { any, positive, not_negative, share, up_to_two };

  Checked() = default;
  Checked(const Settings& settings, const Formulary& formulary, std::string key,
          const std::string& text, Range range);

  double operator()(const Vector3& position, double time) const;
  [[noreturn]] void refuse(const Vector3& position, double time, double value,
                           const std::string& mend, const char* lead = "it is") const;

  Formula formula;

 private:
  std::string key_;
  std::string place_;
  Grid axes_;
  Range range_ = Range::any;
};

std::array<Checked, 3> vector_of(const Settings& settings, const Formulary& formulary,
                                 const std::string& key, const std::vector<std::string>& texts);

/// Those in time, over the whole run.
std::vector<Landmark> events_of(const Settings& settings, const Landmarks& landmarks);

}  // namespace rarefy
