"""Measurements to lay on a sweep's plot."""

import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import numpy as np

from ..errors import InputError, RunWarning
from ..grids import Array
from ..units import conversion
from .spreadsheet import Numbers, Row, decoded, readings_of
from .values import Axis

ERROR_WORDS = r"error|err|uncertainty|sigma|std|sd|±|\+/?-"
TOTAL = re.compile(r"(grand |sub)?(total|sum|mean|average)s?:?", re.IGNORECASE)


def _folded(name: str) -> str:
    return re.sub(r"[\s_-]+(?=.)", "_", name.strip().lstrip("#").strip().casefold())


@dataclass
class Heading:
    name: str
    unit: str

    @staticmethod
    def of(text: str) -> "Heading":
        """From "flow (sccm)", "flow [sccm]", "flow / sccm", "flow, sccm" or "flow in sccm"."""
        match = re.fullmatch(r"(.*?)\s*(?:\((.*)\)|\[(.*)\]|(?:,| /| in) (.*))", text.strip())
        unit = (match[2] or match[3] or match[4] or "").strip() if match else ""
        return Heading(match[1] if match else text.strip(), "" if unit in ("-", "1") else unit)

    def names(self, name: str) -> bool:
        return _folded(self.name) == _folded(name)

    def converts_to(self, unit: str) -> bool:
        try:
            return bool(self.unit and unit and conversion(self.unit, unit))
        except InputError:
            return False


@dataclass
class Series:
    values: Array
    errors: Optional[Array]


class Measurements:
    """A table with a column for the varied key. Columns are known by name, or else by unit."""

    def __init__(self, path: Path, axis: Axis) -> None:
        self.path, self.axis = path, axis
        if axis.numbers is None:
            raise InputError(f"{path}: measurements need numbers in the first --vary, {axis.key}")
        self._find_table(decoded(path))
        self._keep_data()
        self._numbers = Numbers((cell for _, cells in self.rows for cell in cells), self.delimiter)
        self.x = self._series(self.x_column, axis.unit, is_x=True)

    def _find_table(self, text: str) -> None:
        tables = list(readings_of(text))
        for by_name in (True, False):
            for self.delimiter, rows in tables:
                for below, (_, cells) in enumerate(rows[:100], 1):
                    self.headings = [Heading.of(cell) for cell in cells]
                    self.rows = [row for row in rows[below:] if any(row[1])]
                    found = [
                        i
                        for i, heading in enumerate(self.headings)
                        if (
                            self._names_key(heading)
                            if by_name
                            else heading.converts_to(self.axis.unit)
                        )
                    ]
                    if len(found) == 1 and sum(map(bool, cells)) > 1 and self.rows:
                        self.x_column, self._header = found[0], cells
                        return
        unit = f" ({self.axis.unit})" * bool(self.axis.unit)
        raise InputError(
            f'{self.path}: no row of headings has "{self.axis.leaf}" once, with data below it; '
            f'start the file with a row such as "{self.axis.leaf}{unit},conductance (L/s),error"'
        )

    def _names_key(self, heading: Heading) -> bool:
        return heading.names(self.axis.key) or heading.names(self.axis.leaf)

    def _refuse(self, line: int, why: str) -> InputError:
        return InputError(f"{self.path}:{line}: {why}")

    def _keep_data(self) -> None:
        """Takes units from a row of their own, and drops comments, repeated headings and totals."""
        kept: list[Row] = []
        width = len(self._header)
        for line, cells in self.rows:
            if cells == self._header or cells[0].startswith("#"):
                continue
            cells = cells + [""] * (width - len(cells))
            starts = [bool(re.match(r"[-+(±]?[.,]?\d(?!/)", cell)) for cell in cells]
            if line == self.rows[0][0] and not any(starts) and cells[self.x_column].strip("-="):
                for heading, cell in zip(self.headings, cells):
                    unit = Heading.of(f"x {cell}" if cell[:1] in "([" else f"x ({cell})").unit
                    heading.unit = heading.unit or unit
            elif re.match(r"\W*\d", cells[self.x_column]) and not any(map(TOTAL.fullmatch, cells)):
                if any(cells[width:]):
                    raise self._refuse(
                        line, "the row has more cells than the headings; quote any decimal comma"
                    )
                kept.append((line, cells))
            elif any(starts):
                warnings.warn(f"{self.path}:{line}: this is no point, and is left out", RunWarning)
        if not kept:
            raise InputError(f"{self.path}: there are no numbers below the headings")
        self.rows = kept

    def _column(self, index: int) -> list[tuple[int, float, str]]:
        entries = []
        for line, cells in self.rows:
            try:
                number, unit = self._numbers.read(cells[index])
            except ValueError as error:
                raise self._refuse(
                    line, f"{self.headings[index].name}: {error}; write it as in 1234.5"
                ) from None
            entries.append((line, number, unit or self.headings[index].unit))
        return entries

    def _conversion(self, line: int, given: str, wanted: str, is_x: bool) -> tuple[float, float]:
        """A plain result is SI. A plain x could as well be in the unit of --vary."""
        if is_x and not given and wanted and conversion(wanted, None) != (1, 0):
            raise self._refuse(
                line, f'its unit is unknown; head the column "{self.axis.leaf} ({wanted})"'
            )
        if is_x and given and not wanted and ".mesh_parameters." in self.axis.key:
            raise self._refuse(line, "the varied values are in the script's unit; give them units")
        try:
            return conversion(given, wanted or (None if is_x else "m/m")) if given else (1, 0)
        except InputError as error:
            raise self._refuse(line, str(error).replace('"0 ', '"')) from None

    def _error_column(self, index: int) -> Optional[int]:
        """The one that names it, or the next one if that names nothing."""
        name = re.escape(_folded(self.headings[index].name))
        for i, heading in enumerate(self.headings):
            bare = "?" * (i == index + 1)
            pattern = rf"({name}_){bare}({ERROR_WORDS})|({ERROR_WORDS})_(of_|in_)?{name}"
            if re.fullmatch(pattern, _folded(heading.name)):
                return i
        return None

    def _series(self, index: int, wanted: str, is_x: bool = False) -> Series:
        entries = self._column(index)
        maps = [
            self._conversion(line, unit, wanted, is_x) if number == number else (1, 0)
            for line, number, unit in entries
        ]
        values = np.array([a * number + b for (_, number, _), (a, b) in zip(entries, maps)])
        if (column := self._error_column(index)) is None:
            return Series(values, None)
        errors = []
        for (line, error, unit), (_, _, own), value in zip(self._column(column), entries, values):
            if unit == "%" and own != "%":
                errors.append(abs(value * error) / 100)
            elif error == error:
                errors.append(abs(error * self._conversion(line, unit or own, wanted, is_x)[0]))
            else:
                errors.append(0)
        return Series(values, np.array(errors))

    def match(self, units: dict[str, str], plotted: list[str]) -> dict[str, Series]:
        """The columns that are of these results, in these units."""
        skipped = {self.x_column, *map(self._error_column, range(len(self.headings)))}
        others = [(i, heading) for i, heading in enumerate(self.headings) if i not in skipped]
        found = [(name, i) for i, heading in others for name in units if heading.names(name)]
        found = found or [
            (name, i)
            for i, heading in others
            for name in plotted
            if heading.converts_to(units[name])
        ]
        names, columns = ({pair[side] for pair in found} for side in (0, 1))
        if not found or min(len(names), len(columns)) < len(found):
            raise InputError(
                f"{self.path}: each measured column needs the name of one result, such as "
                f"{' or '.join(plotted)}; the headings are {', '.join(filter(None, self._header))}"
            )
        errors = {self._error_column(index) for _, index in found}
        loose = [one.name for one in self.headings if re.fullmatch(ERROR_WORDS, _folded(one.name))]
        if loose and errors == {None}:
            raise InputError(
                f'{self.path}: "{loose[0]}" does not follow a result; put it there, or name it as '
                f'in "{found[0][0]} error"'
            )
        return {name: self._series(index, units[name]) for name, index in found}
