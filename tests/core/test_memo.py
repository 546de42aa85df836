"""A remembered answer is worked out once, belongs to its caller, and goes with any change."""

import copy

import numpy as np
import pyarrow as pa
import pytest

import seawall as sw
from seawall.core._memo import Memo


def points(rng):
    return rng.normal(size=(300, 2))


def edges(rng):
    return rng.integers(0, 90, (300, 2))


def sample():
    return sw.Reservoir(1000, seed=1)


QUERIES = {
    "heavy": (sample, lambda rng: rng.zipf(2, 300), lambda s: s.heavy(0.05)),
    "center_point": (sample, points, lambda s: s.center_point().point),
    "cluster": (sample, points, lambda s: s.cluster(2).centers),
    "to_scipy": (lambda: sw.CutSparsifier(seed=1), edges, lambda s: s.to_scipy().data),
    "edges": (lambda: sw.CutSparsifier(seed=1), edges, lambda s: s.edges()),
    "condition": (lambda: sw.RowSampler(seed=1), points, lambda s: [s.condition_number]),
    "to_dict": (
        lambda: sw.Profile(seed=1),
        lambda rng: pa.table({"x": rng.zipf(2, 300)}),
        lambda s: s.to_dict()["columns"]["x"],
    ),
}


def spoil(answer):
    if isinstance(answer, tuple):
        for part in answer:
            spoil(part)
    elif not isinstance(answer, np.ndarray):
        answer.clear()
    elif answer.flags.writeable:
        answer[...] = 0


@pytest.mark.parametrize("name", QUERIES)
def test_asking_changes_no_later_answer(name, rng, monkeypatch):
    make, batch, ask = QUERIES[name]
    summary = make()
    shard = summary.spawn()
    shard.update_many(batch(rng))
    for change in ("update", "merge", "update"):
        summary.merge(shard) if change == "merge" else summary.update_many(batch(rng))
        expected = ask(copy.deepcopy(summary))
        spoil(ask(summary))
        with monkeypatch.context() as patch:
            patch.setattr(Memo, "get", lambda memo, question, _: memo._results[question])
            np.testing.assert_equal(ask(summary), expected)
