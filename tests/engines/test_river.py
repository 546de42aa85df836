import numpy as np
import pytest
from river import checks, compose, datasets, evaluate, linear_model, metrics, preprocessing

import seawall as sw
from seawall.engines.river import Clusterer, Regressor

REGRESSIONS = [
    sw.models.LinearRegression(),
    sw.models.LinearRegression(method="sample"),
    sw.models.LADRegression(),
    sw.models.HuberRegressor(alpha=0),
]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("model", [Regressor(lag=0.2), Clusterer(sw.models.KMeans(2, n_init=1), 1)])
def test_rivers_own_checks(model):
    ran = [check(model.clone()) for check in checks.yield_checks(model)]
    assert len(ran) > 10


def test_progressive_validation_in_a_pipeline_beats_gradient_descent():
    def error(regression):
        pipeline = preprocessing.StandardScaler() | regression
        return evaluate.progressive_val_score(
            datasets.TrumpApproval(), pipeline, metrics.MAE()
        ).get()

    assert error(Regressor(sw.models.Ridge())) < error(linear_model.LinearRegression())


@pytest.mark.parametrize("model", REGRESSIONS, ids=repr)
def test_features_that_appear_late_are_learnt(model, rng):
    encoded = compose.Select("shop") | preprocessing.OneHotEncoder()
    pipeline = (compose.Select("size") + encoded) | Regressor(model, lag=0.5)
    for row in range(1500):
        x = {"size": rng.normal(), "shop": "abc"[rng.integers(1 + row // 500)]}
        pipeline.predict_one(x)
        pipeline.learn_one(x, 2 * x["size"] + 10 * "abc".index(x["shop"]))
    pipeline[-1].lag = 0
    assert pipeline.predict_one({"size": 1, "shop": "c"}) == pytest.approx(22, abs=0.01)
    assert not hasattr(model, "summary_")


def test_labels_stay_with_their_clusters(rng):
    model, spots, labels = Clusterer(sw.models.KMeans(3, n_init=2), lag=0.3), [0, 50, 100], set()
    for row in range(600):
        model.learn_one({"x": spots[row % 3] + rng.normal(), **({"y": 1} if row > 300 else {})})
        if row > 3:
            labels.add(tuple(model.predict_one({"x": spot}) for spot in spots))
    (order,) = labels
    np.testing.assert_allclose([model.centers[label]["x"] for label in order], spots, atol=1)


def test_a_bad_row_is_refused_and_nothing_is_lost():
    model = Regressor()
    model.learn_one({"x": 1}, 3)
    for x, y in (({"x": "a"}, 1), ({"x": np.nan}, 1), ({"x": 1}, None)):
        with pytest.raises(sw.InputError, match="finite number"):
            model.learn_one(x, y)
    assert (model.predict_one({"x": 1}), model.model_.summary_.n) == (3, 1)
