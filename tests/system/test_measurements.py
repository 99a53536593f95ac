"""Measurements are read as spreadsheets save them, or refused with their line."""

import sys
from pathlib import Path

import numpy as np
import pytest

from harness import RAREFY, ROOT

sys.path.insert(0, str(ROOT / "python"))
from rarefy import InputError, RunWarning  # noqa: E402
from rarefy.sweeps.measurements import Measurements  # noqa: E402
from rarefy.sweeps.values import Axis  # noqa: E402

PLAIN = "pressure (mbar),conductance (L/s),error\n0.5,1.25,0.05\n1200,2.5,0.1\n"


def read(content, values="1 Pa,2 Pa"):
    Path("data.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    table = Measurements(Path("data.csv"), Axis.of("define.pressure", values))
    found = table.match({"conductance": "m^3/s", "thrust": "N"}, ["conductance"])["conductance"]
    return np.array([table.x.values, found.values, found.errors])


@pytest.fixture(autouse=True)
def with_the_command(monkeypatch):
    monkeypatch.setenv("RAREFY", RAREFY)


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace(",", "\t").encode("utf-8-sig"),
        PLAIN.replace(",", "   "),
        "sep=;\nRun 7;2024\n\nPressure [mbar];Conductance / l/s;±\n"
        "0,5;1,25;0,05\n;;\n1.200;2,5;0,1\n",
        'note,pressure,conductance,error\n,(mbar),(L/s),(%)\n"a, b",0.5,1.25,4\n,"1,200",2.5,4\n',
        "p in hPa,C (m³/h),uncertainty\n0.5,4.5,4%\n1 200,9,4 %\n".encode("cp1252"),
        "# pressure,conductance,conductance error\n"
        "50 Pa,1.25E-03,5e-5\n# 1,1,1\n1.2 bar,.0025,1e-4",
    ],
    ids=range(8),
)
def test_it_is_read_as_it_was_meant(content):
    np.testing.assert_allclose(read(content), [[50, 1.2e5], [1.25e-3, 2.5e-3], [5e-5, 1e-4]])


def test_a_total_is_left_out_aloud():
    with pytest.warns(RunWarning, match="data.csv:4: this is no point"):
        assert read(PLAIN + "Total,3.75,\n").shape == (3, 2)


@pytest.mark.parametrize(
    "content, words",
    [
        ("pressure (Pa);conductance\n1,200;2\n", '2: pressure: "1,200" is ambiguous'),
        ("pressure (Pa);conductance\n1.5;2,5\n", "both decimal marks"),
        ("pressure (Pa),conductance\n0,5,1,25\n", "2: the row has more cells"),
        ("pressure (Pa),conductance\n1,1.2.3\n", "not a number"),
        ("pressure (Pa),conductance\n1,2024-01-05\n", "not a number"),
        ("pressure (Pa),conductance (N)\n1,2\n", "wrong dimension"),
        ("pressure (Pa),flow\n1,2\n", "needs the name of one result"),
        ("pressure,conductance\n1,2\n", "its unit is unknown"),
        ("pressure (Pa),error,conductance\n1,2,3\n", "does not follow a result"),
        ("pressure (Pa),conductance\n10³,3\n", "not a number"),
        ("1,2\n3,4\n", "no row of headings"),
        (b"PK\x03\x04", "save its sheet as CSV"),
    ],
)
def test_what_could_be_misread_is_refused(content, words):
    with pytest.raises(InputError, match=words):
        read(content, "1 mbar,2 mbar")
