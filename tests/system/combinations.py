"""Small decks in which every pair of features meets. Undriven, each is in equilibrium."""

import random
from itertools import combinations, product
from pathlib import Path

from walls import deck

SIZE = 1e-3
ARCH = """
Point(1) = {0, 0.3, 0, 0.6}; Point(2) = {1.5, 0.3, 0, 0.6}; Point(3) = {1.5, 1, 0, 0.6};
Point(4) = {0, 1, 0, 0.6}; Point(5) = {0.75, -0.5, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Circle(3) = {3, 5, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Physical Surface("gas") = {1};
Physical Curve("first") = {4}; Physical Curve("last") = {2}; Physical Curve("side") = {1, 3};
"""
PIPE = """
SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0.6, 0.5, 1, 0, 0, 0.5};
Mesh.MeshSizeMin = 0.6; Mesh.MeshSizeMax = 0.6; Physical Volume("gas") = {1};
Physical Surface("side") = {1}; Physical Surface("last") = {2}; Physical Surface("first") = {3};
"""
SURROUNDINGS = dict(emissivity=0.5, ambient_temperature="300 K")
LAWS = {
    "diffuse": dict(temperature="warm"),
    "maxwell": dict(temperature="warm", accommodation=0.6),
    "lampis": dict(temperature="warm", normal_accommodation=0.7, tangential_accommodation=0.9),
    "adiabatic": dict(heat_flux=0),
    "heated": dict(power="drive*5*p*area"),
    "radiating": dict(heat_flux="drive*5*p", **SURROUNDINGS),
    "evaporating": dict(temperature="warm", sticking=0.2, vapour_pressure="high"),
    "pumping": dict(temperature=300, pumping_speed="5*area", vapour_pressure="p*(1 - drive/2)"),
}
FLOW = dict(temperature=300, throughput="drive*5*p*area")
ENDS = {
    "closed": (dict(temperature="300 - 20*drive"), dict(temperature=300)),
    "open": (
        dict(kind="open", pressure="high", temperature=300),
        dict(kind="open", pressure="p", temperature=300),
    ),
    "held": (
        dict(kind="pressure", pressure="high", temperature=300),
        dict(kind="pressure", pressure="p", temperature=300),
    ),
    "fed": (dict(kind="pressure", **FLOW), dict(kind="open", pressure="p", temperature=300)),
    "porous": (FLOW, dict(kind="pressure", pressure="p", temperature=300)),
    "mirrored": (dict(kind="symmetry"), dict(temperature="300 - 20*drive")),
}
GASES = {
    "atoms": dict(species="argon"),
    "molecules": dict(species="air"),
    "mixture": dict(species=["neon", "argon"]),
    "mixed-molecules": dict(species=["nitrogen", "argon"]),
    "free": dict(species="argon", model="none"),
}
FEATURES = {
    "geometry": [
        "line",
        "solid",
        "plate",
        "cube",
        "round",
        "triangles",
        "round-mesh",
        "tetrahedra",
    ],
    "law": list(LAWS),
    "ends": list(ENDS),
    "gas": list(GASES),
    "time": ["steady", "guessed", "transient"],
    "pressure": ["2 Pa", "0.5 mbar"],
    "force": [False, True],
    "ranks": [1, 2, 3],
    "threads": [1, 2],
}


def pairs_in(case):
    return set(combinations(case.items(), 2))


def every_pair():
    return {
        ((one, a), (other, b))
        for one, other in combinations(FEATURES, 2)
        for a, b in product(FEATURES[one], FEATURES[other])
    }


def draw_cases(seed):
    """Each is the one of some draws that brings the most new pairs together."""
    draw, left, cases = random.Random(seed), every_pair(), []
    while left:
        wanted = dict(min(left, key=repr))
        tries = [
            {name: wanted.get(name, draw.choice(values)) for name, values in FEATURES.items()}
            for _ in range(30)
        ]
        cases.append(max(tries, key=lambda case: len(pairs_in(case) & left)))
        left -= pairs_in(cases[-1])
    draw.shuffle(cases)
    return cases


def _shape(name, first, last, side):
    """Its tables, and an area like that of its surfaces."""
    boxes = dict(elements=[3, 3], length=[SIZE, SIZE])
    faces = dict(x_min=first, x_max=last)
    sides = dict(y_min=dict(kind="symmetry"), y_max=dict(temperature=300))
    if name == "line":  # its law is on a plate that parts two pockets, or on the face that is left
        plate = {"name": "side", "from": [SIZE / 2], "to": [SIZE / 2], **side}
        if first.get("kind") == "symmetry" or "throughput" in first or "power" in side:
            faces["x_max"] = last if "throughput" in first else side
            return dict(space=dict(elements=4, length=SIZE), boundary=faces), 1
        return dict(space=dict(elements=4, length=SIZE), boundary=faces, solid=[plate]), 1
    if name in ("solid", "plate"):
        end = [SIZE * (2 / 3 if name == "solid" else 1 / 3), SIZE / 3]
        solid = {"name": "side", "from": [SIZE / 3, 0], "to": end, **side}
        return dict(space=boxes, boundary=faces | sides, solid=[solid]), SIZE
    if name == "cube":
        space = dict(elements=[2, 2, 3], length=[SIZE] * 3, degree=1)
        sides |= dict(z_min=side, z_max=dict(temperature=300))
        return dict(space=space, boundary=faces | sides), SIZE**2
    if name == "round":
        return (
            dict(space=boxes | dict(axisymmetric=True), boundary=faces | dict(y_max=side)),
            SIZE**2,
        )
    Path("shape.geo").write_text(PIPE if name == "tetrahedra" else ARCH)
    space = dict(mesh="shape.geo", mesh_unit="mm", axisymmetric=name == "round-mesh")
    tables = dict(space=space, boundary=dict(first=first, last=last, side=side))
    return tables, SIZE if name == "triangles" else SIZE**2


def deck_of(case):
    """define.drive = 0 leaves it at rest, at define.p and 300 K."""
    mixed = dict(fractions=[0.3, 0.7]) if isinstance(GASES[case["gas"]]["species"], list) else {}
    first, last = ENDS[case["ends"]]
    amounts = {"pressure", "throughput", "vapour_pressure"}
    tables, area = _shape(
        case["geometry"],
        *(one | (mixed if amounts & set(one) else {}) for one in (first, last, LAWS[case["law"]])),
    )
    axes = {"line": 1, "cube": 3, "tetrahedra": 3}.get(case["geometry"], 2)
    if case["time"] == "transient":
        tables["time"] = dict(end="1 us", step="0.125 us", accuracy="none")
    else:
        tables["steady"] = dict(accuracy="none")
    return deck(
        "combined",
        gas=GASES[case["gas"]] | dict(acceleration=["3e6*drive" if case["force"] else 0, 0, 0]),
        define=dict(
            drive=1, p=case["pressure"], area=area, warm="300 + 30*drive", high="p*(1 + drive/5)"
        ),
        velocity=dict(order=4),
        initial=[dict(pressure="p", temperature=300, **mixed)],
        probe=[dict(name="gauge", at=["0.8 mm", "0.6 mm", "0.5 mm"][:axes])],
        **tables,
    )
