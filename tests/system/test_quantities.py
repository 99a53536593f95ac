"""Numbers with units in decks, and what is refused."""

import re
from pathlib import Path

import pytest

from harness import assert_same_run, case, overrides, rarefy, run

WITH_UNITS = """
[gas]
molecular_mass = "{6.63e-23 g|6.63e-26}"
viscosity = "{21 µPa s|21e-6}"
model = "hard-sphere"
reference_temperature = "{0 °C|273.15}"
acceleration = ["{1 km/s^2|1000}", 0, 0]

[define]
gap = "{30 um|30e-6}"
room = "{20 degC|293.15}"

[space]
elements = [3, 2]
length = ["3*gap", "{0.03mm|30e-6}"]

[boundary]
x_min = { kind = "pressure", pressure = "{5 mbar|500}", temperature = "room" }
y_min = { heat_flux = "{1 W/cm²|1e4}", accommodation = "{90 %|0.9}" }

[boundary.x_max]
pumping_speed = "{0.1 l/s|1e-4}"
temperature = "room"
vapour_pressure = "{0.76 Torr|101.325}"

[boundary.y_max]
sccm = "{0.002 slm|2}"
temperature = "{68 °F|293.15}"
velocity = ["{36 km/h|10}", 0, 0]

[[initial]]
number_density = "{1e17 cm-3|1e23}"
temperature = "room"

[[probe]]
name = "5 mm gauge"
at = ["gap", "{10 µm|1e-5}"]

[velocity]
order = 4

[time]
end = "{0.1 µs|1e-7}"
step = "{50 ns|5e-8}"
"""


def twin(side):
    path = Path(f"twin-{side}.toml")
    path.write_text(re.sub(r"\{([^{|]*)\|([^}]*)\}", rf"\{side}", WITH_UNITS), encoding="utf-8")
    return path


def test_a_deck_with_units_is_its_twin_in_plain_si():
    with_units, plain = run(twin(1), "units"), run(twin(2), "plain")
    assert_same_run(with_units, plain)
    assert Path("units/deck.toml").read_text() == Path("plain/deck.toml").read_text()
    assert with_units.summary["probes"]["5 mm gauge"] == plain.summary["probes"]["5 mm gauge"]


def test_a_length_for_a_script_is_in_its_own_unit():
    def resolved(*settings):
        return rarefy("check", case("nozzle"), *overrides(settings)).stdout.partition("[define]")[0]

    plain = resolved("space.mesh_parameters.throat=0.3")
    assert resolved("space.mesh_unit=mm", "space.mesh_parameters.throat=300 µm") == plain
    assert plain.startswith(resolved("define.r=0.3mm", "space.mesh_parameters.throat=r")[:-1])


@pytest.mark.parametrize(
    "deck, settings, words",
    [
        ("tube", ["define.pressure=5 mm"], 'x_min.pressure: "pressure = 5 mm" has the wrong dim'),
        ("tube", ["boundary.x_min.temperature=20 C"], "Celsius is degC"),
        ("tube", ["boundary.x_min.pressure=50 micron"], "mTorr"),
        ("tube", ["boundary.x_min.pressure=5 Mbar"], "Mbar is ambiguous"),
        ("tube", ["boundary.x_min.pressure=2 psig"], "give the absolute one"),
        ("tube", ["boundary.x_min.pressure=5 mbr"], 'the unit "mbr" is unknown'),
        ("tube", ["boundary.x_min.pressure=1,5 mbar"], "comma"),
        ("tube", ["boundary.x_min.pressure=1 000 Pa"], "x_min.pressure"),
        ("tube", ["define.length=2 radius"], "as in 2*radius"),
        ("tube", ["define.length=2 t"], "products need a *"),
        ("tube", ["solid.accommodation=1 mm"], "this key has no unit"),
        ("tube", ["velocity.order=8 m"], "this key has no unit"),
        ("tube", ["define.rise=20 degC", "solid.temperature=300 + rise"], "or a difference"),
        ("tube", ["solid.throughput=10 sccm"], "it suits the key sccm"),
        ("nozzle", ["space.mesh_parameters.angle=20 deg"], "is no length"),
        ("nozzle", ["define.r=1 mm", "space.mesh_parameters.throat=r/4"], "its own units"),
        ("cavity", ["gas.mean_free_path=1 mm"], "this deck has none"),
        ("cavity", ["define.speed=50 m/s"], "this deck has none"),
    ],
)
def test_it_is_refused_by_name(deck, settings, words):
    message = rarefy("check", case(deck), *overrides(settings), code=2).stderr
    assert words in message and f"{deck}.toml" in message


def test_a_formula_that_looks_like_a_unit_stays_a_formula():
    settings = [
        "define.s=4",
        "define.m=2",
        "define.pressure=10/s",
        "solid.temperature=600/m",
    ]
    resolved = rarefy("check", case("tube"), *overrides(settings)).stdout
    assert 'pressure = "10/s"' in resolved and 'temperature = "600/m"' in resolved


def test_convert():
    assert rarefy("convert", "5 mbar", "20 degC").stdout.split() == ["500", "293.15"]
    assert rarefy("convert", "36 m³/h", "--to", "l/s").stdout == "10\n"
    assert "wrong dimension" in rarefy("convert", "1 m", "--to=s", code=2).stderr
