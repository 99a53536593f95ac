"""The values that a key takes in a sweep."""

import re
from dataclasses import dataclass
from typing import Any, Iterable, Optional, Union

import numpy as np

from ..errors import InputError
from ..launch import toml_value
from ..units import conversion, split_quantity

MOST_POINTS = 10000


def _split_list(text: str) -> list[str]:
    """At the commas that stand in no bracket or quote."""
    parts, depth, quote = [""], 0, ""
    for character in text:
        if character == "," and not depth and not quote:
            parts.append("")
            continue
        if character in "\"'" and quote in ("", character):
            quote = "" if quote else character
        elif not quote:
            depth += (character in "([{") - (character in ")]}")
        parts[-1] += character
    return [part.strip() for part in parts]


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] in "\"'" else text


def _converted(number: float, unit: str, to: Optional[str]) -> float:
    if unit in ("", to):
        return number
    factor, offset = conversion(unit, to)
    return float(f"{factor * number + offset:.15g}")


def _spaced(text: str) -> list[str]:
    parts = [_unquoted(part.strip()) for part in text.split(":")]
    by_ratio = parts[3:] == ["log"]
    first, last = split_quantity(parts[0]), split_quantity(parts[1])
    if not (first and last and len(parts) == 3 + by_ratio and parts[2].isdecimal()):
        raise InputError("give first:last:count, or first:last:count:log")
    if not 2 <= int(parts[2]) <= MOST_POINTS:
        raise InputError(f"give a count from 2 to {MOST_POINTS}")
    (start, unit), (end, other) = first, last
    if bool(unit) != bool(other) and (end if unit else start) != 0:
        raise InputError("only one end has a unit; give each its own")
    if unit:
        end = _converted(end, other, unit)
    if by_ratio and not start * end > 0:
        raise InputError("spacing by ratio needs two ends of one sign, and neither 0")
    count = int(parts[2])
    numbers = np.geomspace(start, end, count) if by_ratio else np.linspace(start, end, count)
    numbers[abs(numbers) < 1e-14 * abs(end - start) * (not by_ratio)] = 0
    return [f"{number:.12g} {unit or other}".strip() for number in numbers]


@dataclass
class Axis:
    """A key, and its values as `--set` takes them."""

    key: str
    texts: list[str]
    unit: str = ""  # the first that the user gave
    # If all values are numbers:
    numbers: Optional[list[float]] = None  # in that unit
    plain_numbers: Optional[list[float]] = None  # in SI

    @staticmethod
    def of(key: str, values: Union[str, Iterable[Any]]) -> "Axis":
        """From a list, or from its spelling on the command line."""
        try:
            if not isinstance(values, Iterable):
                raise InputError("give a list of values")
            if not isinstance(values, str):
                texts = [toml_value(value) for value in values]
            else:
                texts = [
                    text
                    for part in _split_list(values)
                    for text in (_spaced(part) if re.match(r"[^?{\[]*:", part) else [part])
                ]
            axis = Axis(key.strip(), texts)
            axis._read_numbers()
            axis._check()
        except InputError as error:
            raise InputError(f"--vary {key}: {error}") from None
        return axis

    def _read_numbers(self) -> None:
        found = list(filter(None, map(split_quantity, self.labels)))
        self.unit = next((unit for _, unit in found if unit), "")
        if self.unit and any(number and not unit for number, unit in found):
            raise InputError("only some values have a unit; give each its own")
        if len(found) == len(self.texts):
            self.numbers = [_converted(number, unit, self.unit) for number, unit in found]
            self.plain_numbers = [_converted(number, unit, None) for number, unit in found]

    def _check(self) -> None:
        if not self.texts or "" in self.texts:
            raise InputError("a value is missing; give KEY=1,2,5 or KEY=first:last:count")
        values: list[Any] = [*(self.numbers or self.labels)]
        for text, value in zip(self.texts, values):
            if re.match(r"0\d", text) or values.count(value) > 1:
                raise InputError(
                    f"{text} is given twice, or is a piece of a number; a comma separates values, "
                    "and the decimal mark is a point"
                )

    @property
    def labels(self) -> list[str]:
        return [_unquoted(text) for text in self.texts]

    @property
    def leaf(self) -> str:
        return self.key.rpartition(".")[2]

    @property
    def ranks(self) -> list[int]:
        """The place of each value among the others, which decides who its neighbours are."""
        order = np.array(self.numbers or range(len(self.texts)))
        return [int(rank) for rank in np.argsort(np.argsort(order))]
