"""What the engines share, with a loop over partitions in place of an engine."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from sklearn.base import is_classifier, is_regressor

import seawall as sw
from seawall.core import _format
from seawall.core._fields import Fields
from seawall.engines._job import Job, Sealed, added_to, merged
from tests import twins
from tests.conformance.cases import CASES
from tests.engines.checks import as_frame

ROLES = dict.fromkeys(("weights", "times", "target", "classes"))


def summarize(frame, template, columns=None, form=pa.RecordBatch.from_pandas, **roles):
    job = Job(template, columns, **ROLES | roles)
    frame = frame[job.needed_among(list(frame.columns))]
    cuts = [0, 0, 1, len(frame) // 2, len(frame)]
    parts = [form(frame[a:b].reset_index(drop=True)) for a, b in pairwise(cuts)]
    sealed = [Sealed(job.summarized(str(at), [part])) for at, part in enumerate(parts)]
    return added_to(template, merged(part.opened() for part in sealed))


@pytest.mark.parametrize(
    "form", [pa.RecordBatch.from_pandas, pd.DataFrame], ids=["arrow", "pandas"]
)
@pytest.mark.parametrize("name", [n for n in CASES if CASES[n].merges and n != "L2HeavyHitters"])
def test_any_summary_that_merges_counts_its_own_data_once(name, form, rng):
    case, numbers = CASES[name], rng.zipf(1.3, 2000) % 1000
    template, (frame, columns) = case.make(), as_frame(case, numbers[100:])
    template.update_many(case.column(numbers[:100]))
    before = template.to_bytes()
    result = summarize(frame, template, columns, form)
    assert (template.to_bytes(), result.n) == (before, 2000)
    case.check(result, twins.totals(numbers.tolist()))


@pytest.mark.parametrize("name", sw.models.__all__)
def test_any_model_is_fitted_and_saved(name, rng):
    frame = pd.DataFrame(rng.uniform(1, 2, (400, 3)), columns=["a", "b", "c"])
    template, roles = getattr(sw.models, name)(), {}
    if is_classifier(template):
        frame["y"], roles = np.where(frame.a > 1.5, "high", "low"), {"classes": ["high", "low"]}
    elif is_regressor(template):
        frame["y"] = frame.a * 2
    model = summarize(frame, template, **roles, target="y" if "y" in frame else None)
    assert (model.summary_.n, list(model.feature_names_in_)) == (400, ["a", "b", "c"])
    assert not hasattr(template, "summary_")
    loaded = template._from_record(Fields(_format.unpack(_format.pack(model._record()))))
    query = "predict" if hasattr(model, "predict") else "transform"
    answers = [getattr(each, query)(frame[["a", "b", "c"]]) for each in (model, loaded)]
    np.testing.assert_array_equal(*answers)


def test_weights_times_tuples_and_vectors():
    frame = pd.DataFrame(
        {"u": [1, 1, 2, 1], "v": list("abaa"), "w": [1, 2, 3, 4], "t": [0, 5, 90, 95]}
    )
    assert summarize(frame, sw.HeavyHitters(), ["u", "v"], weights="w").count((1, "a")).value == 5
    assert summarize(frame, sw.Window(sw.Distinct(), span=10), "v", times="t").estimate().value == 1
    assert summarize(frame, sw.Reservoir(9), ["u"]).sample[0].keys() == {"u"}
    points = pd.DataFrame({"p": [[3.0, 0], [4.0, 0], [0, 2.0]]})
    assert summarize(points, sw.TriangularFactor(), "p").matrix().tolist() == [[5, 0], [0, 2]]


@pytest.mark.parametrize("seed", [None, 1])
def test_partitions_never_share_coins_and_a_seed_still_repeats(seed):
    def samples():
        job = Job(sw.Reservoir(20, seed=seed), None, **ROLES)
        return [job.summarized(str(at), [np.arange(10_000)]).sample for at in range(2)]

    first, second = samples()
    assert first != second
    assert (samples() == [first, second]) == (seed is not None)
    job = Job(sw.models.KMeans(random_state=seed), None, **ROLES)
    assert len({job.spawned(label).random_state for label in "ab"}) == 1 + (seed is not None)


@pytest.mark.parametrize(
    ("template", "arguments", "cause"),
    [
        (sw.Moment(3, 0.5), {}, "cannot merge"),
        (sw.L2HeavyHitters(), {}, "cannot merge"),
        (sw.History(sw.Quantiles()), {"times": "x"}, "cannot merge"),
        (sw.Window(sw.Quantiles(), size=5), {}, "cannot merge"),
        (sw.Decayed(sw.Quantiles(), 5), {}, "times="),
        (sw.Distinct, {}, "summary or model"),
        (sw.Distinct(), {"columns": "y"}, "no column 'y'"),
        (sw.Distinct(), {"target": "x"}, "for a model"),
        (sw.models.Ridge(), {}, "takes a target"),
        (sw.models.LinearSVC(), {"target": "x"}, "classes="),
    ],
)
def test_what_cannot_work_is_refused_before_any_row_is_read(template, arguments, cause):
    with pytest.raises(sw.SeawallError, match=cause):
        summarize(pd.DataFrame({"x": [1]}), template, form=pytest.fail, **arguments)
