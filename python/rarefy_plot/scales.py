"""Units and ticks that read well: µm for 1e-6 m, and powers of ten in the label."""

import math
from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator

PREFIXES = {-9: "n", -6: "µ", -3: "m", 0: "", 3: "k"}
TAKES_PREFIX = ("m", "s", "Pa", "N", "W", "m/s")
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def scaled_unit(unit: str, largest: float) -> tuple[float, str]:
    """The size and the name of a unit in which `largest` has few digits."""
    power = math.floor(math.log10(largest) + 1e-9) if 0 < largest < math.inf else 0
    thousands = 3 * (power // 3)
    if unit in TAKES_PREFIX and thousands in PREFIXES and not 0 <= power <= 3:
        return 10.0**thousands, PREFIXES[thousands] + unit
    if -2 <= power <= 4:
        return 1, unit
    return 10.0**power, f"10{str(power).translate(SUPERSCRIPTS)} {unit}".strip()


def _tick_texts(size: float, axis: Any) -> FuncFormatter:
    """With just the digits that tell the ticks apart."""

    def text(value: float, _: Any) -> str:
        gaps = np.diff(axis.get_majorticklocs()) / size
        gap = float(abs(gaps).min()) if len(gaps) else 1.0
        digits = next((d for d in range(13) if abs(round(gap, d) - gap) < 1e-3 * gap), 12)
        return f"{round(value / size, digits) + 0:.{digits}f}".replace("-", "−")

    return FuncFormatter(text)


def label_axis(axis: Any, name: str, unit: str, largest: float = 0, ticks: Any = "auto") -> None:
    """Its limits must be final. `largest` may be that of another axis, which is to match."""
    if axis.get_scale() != "log":
        low, high = axis.get_view_interval()
        size, unit = scaled_unit(unit, max(largest, abs(low), abs(high)))
        if axis.axis_name == "x" and ticks == "auto" and abs(high - low) < 0.02 * abs(high):
            ticks = 4  # whose texts are long
        axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(_tick_texts(size, axis))
    axis.set_label_text(f"{name} ({unit})" if unit else name)
