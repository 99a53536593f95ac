"""Quantities, read as a deck reads them."""

import re
from functools import lru_cache
from typing import Optional, Sequence

from .command import call

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def split_quantity(text: str) -> Optional[tuple[float, str]]:
    """Its number, and its unit or "". None if it is neither a number nor a quantity."""
    match = re.fullmatch(rf"({NUMBER})\s*((?:1?/)?(?:[^\W\d]|[%°℃℉]).*)?", text.strip())
    return (float(match[1]), match[2] or "") if match else None


def _convert_all(quantities: Sequence[str], to: Optional[str]) -> list[float]:
    lines = call(["convert", *([f"--to={to}"] if to else []), "--", *quantities])
    return [float(line) for line in lines.split()]


def convert(quantity: str, to: Optional[str] = None) -> float:
    """A quantity such as "5 mbar" in another unit, or in SI. Raises InputError."""
    return _convert_all([quantity], to)[0]


@lru_cache(maxsize=None)
def conversion(unit: str, to: Optional[str]) -> tuple[float, float]:
    """The factor and the offset."""
    far = 1e20  # where the offset costs the factor no digits
    offset, scaled = _convert_all([f"0 {unit}", f"{far} {unit}"], to)
    return scaled / far, offset
