"""A few steps of every shipped deck, with a stop between them. tests/sanitize runs these too."""

import numpy as np
import pytest

from harness import FIELDS, ROOT, run

DECKS = sorted((ROOT / "jobs" / "cases").glob("*.toml"))
ONE_OF_EACH_KIND = ["bkw", "taylor-green", "block", "pump-down", "nozzle", "elbow", "separation"]
SMALLER = {
    "cavity-3d": ["space.elements=[3,3,3]"],
    "hexa-gaussian": ["space.points=[6,6,6]", "time.end=3"],
    "taylor-green": ["space.points=[8,8]"],
}


@pytest.mark.parametrize("deck", DECKS, ids=lambda deck: deck.stem)
@pytest.mark.soak_unless(deck=[one for one in DECKS if one.stem in ONE_OF_EACH_KIND])
def test_it_starts_on_ranks_and_resumes_on_threads(deck):
    flags = ["--resume", "--max-steps=2"]
    run(deck, "out", *SMALLER.get(deck.stem, []), flags=flags, ranks=2, code=75)
    output = run(deck, "out", flags=flags, threads=2, code=75)
    assert output.history["step"].tolist() == [0, 1, 2, 3, 4]
    assert all(np.isfinite(output.last[name]).all() for name in FIELDS)
