"""What every estimator does alike."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import is_classifier
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler
from sklearn.utils.estimator_checks import check_dataframe_column_names_consistency

import seawall as sw

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")


@pytest.fixture(params=sw.models.__all__)
def model(request):
    made = getattr(sw.models, request.param)()
    return made.set_params(**{n: 2 for n in ("n_clusters",) if n in made.get_params()})


@pytest.fixture
def table(rng):
    features = pd.DataFrame(rng.uniform(1, 2, (60, 3)), columns=list("abc"))
    return features, (features["a"] + rng.normal(0, 0.2, 60) > 1.5).astype(int)


def answers(model, features):
    return np.asarray(
        getattr(model, "transform" if not hasattr(model, "predict") else "predict")(features)
    )


def test_merging_shards_equals_one_fit(model, table):
    features, labels = table
    first, second, empty = (copy.deepcopy(model) for _ in range(3))
    first.partial_fit(features[:30], labels[:30])
    second.partial_fit(features[30:], labels[30:])
    assert empty.merge(first).merge(second).merge(copy.deepcopy(model)) is empty
    assert (empty.summary_.n, first.summary_.n) == (60, 30)
    resumed = pickle.loads(pickle.dumps(empty))
    assert np.allclose(answers(resumed, features), answers(model.fit(*table), features))


def test_a_model_is_solved_only_when_asked_and_only_once(model, table, monkeypatch):
    solved, solve = [], type(model)._solved
    monkeypatch.setattr(type(model), "_solved", lambda self: solved.append(1) or solve(self))
    model.partial_fit(*table)
    model.partial_fit(table[0][:1], table[1][:1])
    assert not solved
    answers(model, table[0])
    model.partial_fit(table[0][:0], table[1][:0])
    answers(model, table[0])
    assert len(solved) == 1
    answers(model.partial_fit(*table), table[0])
    assert len(solved) == 2


def test_pipelines_and_data_frames(model, table):
    check_dataframe_column_names_consistency(type(model).__name__, model)
    pipeline = make_pipeline(MinMaxScaler().set_output(transform="pandas"), model).fit(*table)
    assert (
        len(
            answers(pipeline, table[0])
            if hasattr(model, "predict")
            else pipeline.transform(table[0])
        )
        == 60
    )
    assert model.feature_names_in_.tolist() == list("abc")


def test_a_refused_batch_changes_nothing(model, table):
    features, labels = table
    gappy = features.mask(features > 1.99, np.nan).assign(c=[1] * 59 + [np.nan])
    with pytest.raises(sw.InputError, match=r"row \d+, column \d is missing"):
        model.partial_fit(gappy, labels)
    with pytest.raises(NotFittedError):
        answers(model, features)
    before = answers(model.fit(*table), features)
    for method in (model.fit, model.partial_fit):
        with pytest.raises(sw.InputError):
            method(gappy, labels)
    assert model.summary_.n == 60
    assert (answers(model, features) == before).all()


def test_constant_and_collinear_columns_give_no_nan(model):
    features, labels = np.array([[1.0, 5, 2], [3, 5, 6]] * 9), [0, 1] * 9
    model.set_params(**{n: 3 for n in ("n_clusters", "n_components") if n in model.get_params()})
    found = answers(model.fit(features, labels), features)
    assert np.isfinite(found).all()
    assert isinstance(model, sw.models.ProjectiveClustering) or not np.allclose(found[0], found[1])


def test_a_refused_merge_names_the_cause(model, table):
    model.fit(*table)
    other, setting = copy.deepcopy(model), next(iter(model.get_params()))
    renamed = copy.deepcopy(model).fit(table[0].rename(columns=str.upper), table[1])
    causes = [
        (model, "itself"),
        (3, "int"),
        (other.set_params(**{setting: 999}), setting),
        (renamed, "features"),
    ]
    if is_classifier(model):
        causes.append((copy.deepcopy(model).fit(table[0], table[1] + 1), "classes"))
    for stranger, cause in causes:
        with pytest.raises(sw.MergeError, match=cause):
            model.merge(stranger)
    assert model.summary_.n == 60


@pytest.mark.parametrize("kind", [sw.models.LinearSVC, sw.models.LogisticRegression])
def test_classes_may_come_late_if_they_are_named(kind):
    model = kind().partial_fit([[0.0]], ["a"], classes=["c", "b", "a"])
    with pytest.raises(sw.InputError, match="only 1 class"):
        model.predict([[0.0]])
    assert model.partial_fit([[9.0]], ["c"]).predict([[0], [9]]).tolist() == ["a", "c"]
    with pytest.raises(sw.InputError, match=r"'d' is new.*classes="):
        model.partial_fit([[0.0]], ["d"])


def test_only_a_random_state_gives_up_robustness():
    promises = [
        sw.models.KMeans(1, random_state=s).fit([[0]]).summary_.guarantee for s in (None, 0)
    ]
    assert [promise.adversary for promise in promises] == ["white-box", "oblivious"]
