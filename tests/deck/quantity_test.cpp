#include "deck/quantity.hpp"

#include <gtest/gtest.h>

#include <numbers>

#include "deck/document.hpp"

namespace rarefy {
namespace {

double plain_value(const std::string& text) { return Quantity::parse(text).value().plain(); }

TEST(Quantity, IsTheSameNumberAsItsTwinInSi) {
  for (const auto& [text, value] :
       std::initializer_list<std::pair<const char*, double>>{{"5 mbar", 500},
                                                             {"5mbar", 500},
                                                             {"+5e-3 bar", 500},
                                                             {"5\u00A0hPa", 500},
                                                             {"760 Torr", 101325},
                                                             {"760000 mTorr", 101325},
                                                             {"1 atm", 101325},
                                                             {"30 um", 30e-6},
                                                             {"30\u00B5m", 30e-6},
                                                             {"30 \u03BCm", 30e-6},
                                                             {"30 microns", 30e-6},
                                                             {"2 in", 0.0508},
                                                             {"4.1 \u00C5", 4.1e-10},
                                                             {"20 degC", 293.15},
                                                             {"20\u00B0C", 293.15},
                                                             {"20 \u00BA C", 293.15},
                                                             {"20 \u2103", 293.15},
                                                             {"-40 \u00B0F", 233.15},
                                                             {"20 degrees Celsius", 293.15},
                                                             {"10 L/s", 0.01},
                                                             {"10 l / s", 0.01},
                                                             {"36 m\u00B3/h", 0.01},
                                                             {"36 m3/h", 0.01},
                                                             {"2 mbar\u00B7l/s", 0.2},
                                                             {"2 mbar L/s", 0.2},
                                                             {"1e12 cm-3", 1e18},
                                                             {"1e12/cm^3", 1e18},
                                                             {"1e12 1/cm**3", 1e18},
                                                             {"1e12 cm\u207B\u00B3", 1e18},
                                                             {"1 W/(m \u00B0C)", 1},
                                                             {"21 \u00B5Pa s", 21e-6},
                                                             {"0.5 slm", 500},
                                                             {"90 %", 0.9},
                                                             {"2 min", 120}})
    EXPECT_EQ(plain_value(text), value) << text;
  EXPECT_NEAR(plain_value("180\u00B0"), std::numbers::pi, 1e-14);
  EXPECT_NEAR(Quantity::parse("28 g/mol").value().in("kg"), 4.64951e-26, 1e-31);
  EXPECT_NEAR(Quantity::parse("1 mol/min").value().in("sccm"), 22413.97, 0.01);
}

TEST(Quantity, LeavesFormulasAlone) {
  for (const char* const text :
       {"5", "1e-3", "2*x", "x mm", "1/3", "10-3 mbar", "1,5 mbar", "inf m", "2\u00D7x", ""})
    EXPECT_FALSE(Quantity::parse(text)) << text;
}

TEST(Quantity, RefusesWhatUdunitsWouldMisread) {
  for (const char* const text :
       {"5 Mbar", "5 MBAR", "2 psig", "3 mil", "1 gallon", "5 mm - 2 mm", "5 mm*2", "5 mm/2",
        "1.5 x 10^-3 mbar", "1 K @ 10", "3 s since 2000", "5 bogus", "3 dBm"})
    EXPECT_THROW(static_cast<void>(plain_value(text)), BadValue) << text;
}

}  // namespace
}  // namespace rarefy
