"""Markdown tables of times."""

from typing import Optional, Sequence


def duration(seconds: Optional[float]) -> str:
    if seconds is None:
        return ""
    size, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{float(f'{seconds * size:.3g}'):g} {unit}"


def print_table(heading: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    for row in [heading, ["---"] * len(heading), *rows] if rows else []:
        print("| " + " | ".join(row) + " |")
    print(flush=True)
