"""What earlier releases saved still opens, whole, and takes more data."""

import numpy as np
import pytest

import seawall as sw
from seawall.core._format import VERSION
from tests import twins
from tests.conformance.cases import CASES
from tests.conformance.saved_fixtures import FOLDER, LENGTHS, numbers, saved_bytes

SAVED = sorted(FOLDER.glob("v*"))


def test_every_summary_has_fixtures_in_the_current_format():
    wanted = {f"v{VERSION}-{name}-{fullness}" for name in CASES for fullness in LENGTHS}
    assert wanted <= {path.stem for path in SAVED}, "run python -m tests.conformance.saved_fixtures"


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_a_fixture_loads_and_continues(path):
    _, name, fullness = path.stem.split("-")
    case, summary, seen = CASES[name], sw.from_bytes(saved_bytes(path)), numbers(LENGTHS[fullness])
    assert summary.n == len(seen)
    case.check(summary, twins.totals(seen.tolist()))
    more = numbers(3000)[::-1]
    summary.update_many(case.column(more))
    case.check(summary, twins.totals(np.append(seen, more).tolist()))
