import pytest

from tests.conformance.cases import CASES


@pytest.fixture(params=CASES, scope="module")
def case(request):
    return CASES[request.param]


@pytest.fixture(params=[name for name in CASES if CASES[name].merges], scope="module")
def mergeable(request):
    return CASES[request.param]


@pytest.fixture
def filled(case, rng):
    summary = case.make()
    summary.update_many(case.column(rng.zipf(1.2, 3000) % 100_000))
    return summary
