"""Text for Matplotlib."""

import re


def plain_text(text: str) -> str:
    """Matplotlib would read $ as mathematics, and hide a label that starts with _."""
    return re.sub("^_", " _", text.replace("$", r"\$"))


def pretty_unit(unit: str) -> str:
    for plain, pretty in [
        (r"\^2", "²"),
        (r"\^3", "³"),
        (r"\bu(?=\w)", "µ"),
        (r"\bdeg(?=[CF])", "°"),
    ]:
        unit = re.sub(plain, pretty, unit)
    return plain_text(unit)
