"""CSV files as spreadsheets and people save them."""

import codecs
import csv
import io
import re
import unicodedata
from pathlib import Path
from typing import Iterable, Iterator, Optional

from ..errors import InputError

Row = tuple[int, list[str]]  # its line, and its cells
MISSING = {"", "-", "--", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none"}
GROUPED = re.compile(r"([-+]?(?:\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*|[.,]\d+))([eE][-+]?\d+)?\s*(.*)")


def decoded(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read the measurements: {error.strerror}") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: this is a workbook; save its sheet as CSV")
    encodings = ["utf-8-sig", "cp1252"]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings:
        try:
            return data.decode(encoding).rstrip("\0\x1a")
        except UnicodeError:
            continue
    raise InputError(f"{path}: this is not text in a known encoding; save it as CSV in UTF-8")


def _plain(cell: str) -> str:
    cell = re.sub("[\ufeff\u200b]", "", cell.replace("\n", " ")).strip()
    return re.sub(r"""^="(.*)"$|^'(?=[-+=@\d])""", r"\1", cell).replace("\u2212", "-")


def readings_of(text: str) -> Iterator[tuple[str, list[Row]]]:
    """Its rows by each delimiter that it may have, the likeliest first."""
    text = re.sub("([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", r"^\1", re.sub("\r+\n?", "\n", text))
    text = unicodedata.normalize("NFKC", text)
    for delimiter in ";\t|,":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            yield delimiter, [(reader.line_num, list(map(_plain, cells))) for cells in reader]
        except csv.Error:
            continue
    words = r"[^\s(\[]+(?:\s*[(\[][^\])]*[\])]+)?"
    yield " ", [(i + 1, re.findall(words, _plain(x))) for i, x in enumerate(text.split("\n"))]


def _evident_mark(digits: str, has_exponent: bool) -> Optional[str]:
    """The decimal mark that a number must have, if it shows."""
    marks = re.findall("[.,]", digits)
    if len(marks) > 1 and not re.match(r"[-+]?\d{1,3}([.,]\d{2,3})*[.,]\d{3}([.,]\d*)?$", digits):
        return None  # a date, say
    if len(marks) > 1:
        return str(marks[-1]) if marks[0] != marks[-1] else ",."[marks[0] == ","]
    could_be_thousands = re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", digits) and not has_exponent
    return str(marks[0]) if marks and not could_be_thousands else None


class Numbers:
    """Reads cells by the one decimal mark that they show. Failures are ValueErrors."""

    def __init__(self, cells: Iterable[str], delimiter: str) -> None:
        matches = filter(None, map(GROUPED.fullmatch, cells))
        self.marks = {_evident_mark(match[1], bool(match[2])) for match in matches} - {None}
        self.usual = "." if delimiter == "," else ""

    def read(self, cell: str) -> tuple[float, str]:
        """The number, or NaN if it is missing; and any unit after it."""
        if cell.lower() in MISSING:
            return float("nan"), ""
        match = GROUPED.fullmatch(re.sub(r"^\((.*)\)$", r"-\1", cell.removeprefix("±").strip()))
        if not match or match[3][:1] in tuple("-+:/.,^0123456789"):
            raise ValueError(f'"{cell}" is not a number')
        digits = re.sub("[ '’]", "", match[1])
        mark = _evident_mark(digits, bool(match[2]))
        if len(self.marks) > 1 and re.search("[.,]", digits):
            raise ValueError(f'"{cell}" is ambiguous, since the file has both decimal marks')
        if not mark and re.search("[.,]", digits):
            mark = next(iter(self.marks), self.usual if "." in digits else "")
            if not mark:
                raise ValueError(f'"{cell}" is ambiguous, as its mark may separate thousands')
        whole, _, fraction = digits.partition(mark or ".")
        if not re.fullmatch(
            r"[-+]?(\d*|\d{1,3}([.,]\d{2,3})*[.,]\d{3})", whole
        ) or not re.fullmatch(r"\d*", fraction):
            raise ValueError(f'"{cell}" is not a number')
        return float(f"{re.sub('[.,]', '', whole)}.{fraction}0{match[2] or ''}"), match[3]
