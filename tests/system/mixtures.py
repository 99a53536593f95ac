"""Decks of mixtures."""

import random
import tomllib

import numpy as np

from walls import deck

HELIUM_ARGON = dict(species=["helium", "argon"])


def spheres(*masses, path=0.5, **keys):
    """Hard spheres of one diameter, called a, b and so on."""
    components = [dict(name="abcdefghijklmnop"[i], mass=mass) for i, mass in enumerate(masses)]
    return dict(model="hard-sphere", mean_free_path=path, component=components, **keys)


def plates(gas, fractions, pressure=1, cold=1, hot=1.5, width=1, name="plates", **walls):
    return deck(
        name,
        gas=gas,
        space=dict(elements=12, length=width),
        boundary=dict(x_min=dict(temperature=cold), x_max=dict(temperature=hot, **walls)),
        initial=[dict(pressure=pressure, temperature=(cold + hot) / 2, fractions=fractions)],
    )


def flows(output, surface):
    return np.array(output.summary["surfaces"][surface]["component_mass"])


def as_mixture(path, seed, identical=False):
    """Rewrites a deck of one gas without units, with two or three components."""
    draw = random.Random(f"mixture {seed}")
    tables = tomllib.loads(path.read_text())
    gas = tables["gas"]
    count = draw.choice([2, 2, 3])
    gas["component"] = [dict(name=f"gas {i}") for i in range(count)]

    def fractions():
        shares = np.array(
            [draw.choice([1, 1, 1, 1e-6]) * draw.uniform(0.1, 1) for _ in range(count)]
        )
        shares[draw.randrange(count)] = 1
        return (shares / shares.sum()).tolist()

    usual = fractions()
    if not identical:
        molecule = {
            key: gas.pop(key) for key in ("internal_degrees", "collision_number") if key in gas
        }
        draw.choice(gas["component"]).update(molecule)
        for component in gas["component"][1:]:
            component.update(mass=10 ** draw.uniform(-1, 0), diameter=draw.uniform(0.7, 1.3))
    amounts = {"density", "pressure", "mass_flow", "mass_flux", "vapour_pressure"}
    for name, table in [*tables.get("boundary", {}).items(), *enumerate(tables.get("solid", []))]:
        is_outlet = table.get("kind") == "pressure" and name in ("x_max", "outlet")
        if amounts & set(table) and not (is_outlet and draw.random() < 0.5):
            table["fractions"] = usual if identical or draw.random() < 0.7 else fractions()
        for key in {"sticking", "accommodation", "normal_accommodation"} & set(table):
            if not identical:
                table[key] = [table[key] * draw.uniform(0.5, 1) for _ in range(count)]
    for table in tables.get("initial", []):
        table["fractions"] = usual
    tables["boundary"] = {f'"{name}"': table for name, table in tables["boundary"].items()}
    return deck(f"mixed-{path.stem}", **tables)
