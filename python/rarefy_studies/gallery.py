"""Runs the shipped decks, and draws one picture of each. Run again, it goes on where it was."""

import argparse
import subprocess
import sys
from pathlib import Path

import rarefy

from . import JOBS

DECKS = sorted(path.stem for path in (JOBS / "cases").glob("*.toml"))
# The kind of each picture, its fields, and any other options.
PICTURES = {
    "argon-shear-wave": "profile velocity_y stress_xy",
    "bkw": "marginal --along=x",
    "block": "map mach",
    "cavity": "map speed temperature",
    "cavity-3d": "map speed --at=z=0.5",
    "chamber": "map pressure speed",
    "couette": "profile velocity_y temperature",
    "cylinder": "map mach",
    "density-wave": "profile density temperature",
    "elbow": "map pressure speed",
    "heat-transfer": "profile temperature density",
    "hexa-gaussian": "map density temperature",
    "knudsen-pump": "map speed",
    "microbeam": "map temperature speed",
    "microchannel": "profile pressure velocity_x",
    "mixed-gaussian": "history",
    "mixture-shock": "profile component_velocity_x component_temperature",
    "nozzle": "map mach",
    "orifice": "map speed",
    "oscillating-plate": "profile velocity_y",
    "pirani": "map temperature",
    "poiseuille": "profile velocity_y heat_flux_y",
    "pump-down": "map pressure speed",
    "quad-gaussian": "marginal --along=xy --time=0",
    "satellite": "surface heat_flux pressure",
    "separation": "map fraction_helium speed",
    "shock": "profile density temperature",
    "shock-tube": "profile density temperature",
    "sound-wave": "profile density velocity_x",
    "sphere": "map velocity_z temperature",
    "taylor-green": "map vorticity_z temperature",
    "thermal-diffusion": "profile fraction_helium temperature",
    "tube": "map pressure mach",
    "varying-regime": "history",
    "wave-to-tolerance": "history",
}


def draw(name: str, root: Path) -> None:
    run = rarefy.run(JOBS / "cases" / f"{name}.toml", root / name, resume=True)
    kind, *words = PICTURES[name].split()
    options = [word if word.startswith("--") else f"--field={word}" for word in words]
    picture = f"--output={root / 'pictures' / name}.png"
    command = [sys.executable, "-B", "-m", "rarefy_plot", str(run.folder), f"--kind={kind}"]
    subprocess.run([*command, *options, "--dpi=80", picture], check=True)


def main() -> int:
    parser = argparse.ArgumentParser(prog="jobs/gallery", description=__doc__)
    parser.add_argument("--only", action="append", choices=DECKS, metavar="DECK", help="just these")
    parser.add_argument("--output", type=Path, default=Path("runs/gallery"), metavar="DIR")
    options = parser.parse_args()
    try:
        for name in options.only or DECKS:
            draw(name, options.output)
    except (rarefy.Error, subprocess.CalledProcessError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
