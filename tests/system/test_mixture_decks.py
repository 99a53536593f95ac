"""What a deck may say of a mixture, and what is refused or warned of."""

import pytest

from harness import case, overrides, rarefy, run
from mixtures import plates, spheres
from walls import UNCHECKED, load

PLATES = case("thermal-diffusion")
OPEN = "boundary.x_min={kind='open', pressure=100, temperature=300}"


def check(path, *settings, code=0):
    return rarefy("check", path, *overrides(settings), code=code)


@pytest.mark.parametrize(
    "settings, message",
    [
        (
            ["initial.fractions=[0.5,0.4]"],
            "initial[0].fractions: they add up to 0.9; they must add up to 1",
        ),
        (["initial.fractions=[50,50]"], "initial[0].fractions: it is 50; each is a mole fraction"),
        (["initial.fractions=[1.5,-0.5]"], "initial[0].fractions: it is 1.5"),
        (["initial.fractions=['x/1e-3',0.5]"], "initial[0].fractions: they add up to"),
        (["initial.fractions=[0.2,0.3,0.5]"], "give a list of 2, one for each component"),
        (["initial.fractions=1"], "give a list of 2, one for each component"),
        (["initial=[{pressure=1, temperature=300}]"], "initial[0].fractions: this key is required"),
        (["initial=[]"], "no surface sets how much helium there is"),
        (["initial=[{kind='bkw'}]"], "the BKW solution is of one gas"),
        ([OPEN], "boundary.x_min.fractions: this key is required"),
        (
            [OPEN, "boundary.x_min.fractions=[0.7,0.7]"],
            "boundary.x_min.fractions: they add up to 1.4",
        ),
        (
            ["boundary.x_min.fractions=[0.5,0.5]"],
            "no meaning without a density, a pressure or a flow",
        ),
        (["boundary.x_min.sticking=[0.5]"], "boundary.x_min.sticking: a list of 1 is not allowed"),
        (["boundary.x_min.accommodation=[0.5,1.5]"], "boundary.x_min.accommodation: it is 1.5"),
        (["boundary.x_min.mass_flux=[0,1e-6]"], "of argon in unit time to a closed region"),
        (["boundary.x_min.pumping_speed=200"], "m^3/s of argon"),
        (["gas.species=['helium','argn']"], 'did you mean "argon"'),
        (["gas.species=['Ar','argon']"], 'an earlier component is called "argon" too'),
        ([f"gas.species={['He'] * 17}"], "give 2 to 16 of them"),
        (["gas.viscosity=2e-5"], "gas.viscosity: in a mixture each component has its own"),
        (["gas.kernel=dense"], "the dense kernel is for one gas"),
        (["gas.component=[{name='x'}]"], "[[gas.component]] is given too"),
        (["gas.pair=[{between=['helium','neon']}]"], 'no component is called "neon"'),
        (["gas.pair=[{between=['He','helium']}]"], "name two different ones"),
        (["gas.pair=[{between=['He','Ar']},{between=['argon','helium']}]"], "the same two"),
        (
            ["gas.pair=[{between=['He','Ar'], diameter=3}]"],
            "gas.pair[0].diameter: 3 is not allowed",
        ),
        (["gas.pair=[{between=['He','Ar'], omgea=0.7}]"], "did you mean gas.pair[0].omega"),
        (
            ["gas.species=argon", "gas.pair=[{between=['a','b']}]"],
            "gas.pair: it has no meaning in one gas",
        ),
    ],
)
def test_a_mistake_is_refused_by_name(settings, message):
    error = check(PLATES, *settings, code=2).stderr
    assert message in error and "thermal-diffusion.toml" in error


@pytest.mark.parametrize(
    "setting, message",
    [
        ("gas.component[1].model=none", "all components collide, or none does"),
        ("gas.component[1]={mass=2}", "gas.component[1].name: this key is required"),
        ("gas.component[1].species=argon", "gas.component[0].molecular_mass: this key is required"),
        ("gas.component=[{name='a'}]", "one gas has its keys in [gas]"),
        ("gas.component[1].mass=0", "gas.component[1].mass: 0 is not allowed"),
    ],
)
def test_a_mistake_in_a_component_is_refused_by_name(setting, message):
    assert message in check(plates(spheres(1, 2), [0.5, 0.5]), setting, code=2).stderr


def test_fractions_and_lists_are_refused_in_one_gas():
    error = check(
        case("heat-transfer"),
        "initial=[{density=1, fractions=[1]}]",
        "boundary.x_min.accommodation=[1,1]",
        code=2,
    ).stderr
    assert (
        "fractions: it has no meaning in one gas" in error and "accommodation: a list of 2" in error
    )


@pytest.mark.parametrize("species", ["argon", "['argon']"])
def test_an_override_makes_a_mixture_one_gas(species):
    assert "fraction" not in run(PLATES, "out", f"gas.species={species}").last


def test_only_a_light_gas_without_a_fit_is_warned_of():
    for species in (["helium", "argon"], ["xenon", "helium"], ["argon", "krypton"], ["N2", "O2"]):
        assert "warning" not in check(PLATES, f"gas.species={species}").stderr
    for species in (["helium", "nitrogen"], ["krypton", "hydrogen"]):
        assert (
            f"no fit is known for {' with '.join(species)}"
            in check(PLATES, f"gas.species={species}").stderr
        )
    assert (
        check(
            PLATES, "gas.species=['He','Kr']", "gas.pair=[{between=['Kr','He'], diameter=3.3e-10}]"
        ).stderr
        == ""
    )


def test_a_pair_is_obeyed_and_the_order_of_the_components_does_not_matter():
    def heat(name, *settings):
        return load(
            run(PLATES, name, "initial.fractions=[0.3,0.7]", *UNCHECKED, *settings), "x_min"
        )["energy"]

    usual = heat("usual")
    pair = "gas.pair=[{{between=['He','Ar'], diameter={}, omega=0.676, alpha=1.33}}]"
    assert heat("same", pair.format(2.992e-10)) == pytest.approx(usual, rel=1e-9)
    assert heat("wider", pair.format(3.5e-10)) < 0.95 * usual
    assert heat(
        "turned", "gas.species=['argon','helium']", "initial.fractions=[0.7,0.3]"
    ) == pytest.approx(usual, rel=2e-6)
    assert heat("warmer", "gas.reference_temperature=500") == pytest.approx(usual, rel=2e-6)


def test_a_heavy_trace_in_a_fast_stream_is_warned_of():
    moving = ["gas.species=['helium','xenon']", "initial.fractions=[0.99,0.01]"]
    assert check(PLATES, *moving, "boundary.x_max.velocity=[0,100,0]").stderr == ""
    assert (
        "xenon is too narrow for its frame"
        in check(PLATES, *moving, "boundary.x_max.velocity=[0,700,0]").stderr
    )


def test_a_shock_that_is_held_by_two_fluxes_is_warned_of():
    upstream = (
        "boundary.x_min={kind='open', number_density=1, fractions=[0.1,0.9],"
        " velocity=['speed',0,0]}"
    )
    downstream = (
        "boundary.x_max={mass_flux='0.55*speed', fractions=[0.1,0.9], temperature='heating'}"
    )
    assert (
        "leave their densities here open"
        in check(case("mixture-shock"), upstream, downstream).stderr
    )
