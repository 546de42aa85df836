import numpy as np
import pytest

import seawall as sw


@pytest.mark.parametrize("condition", [1, 1e3, 1e7, 1e11])
@pytest.mark.parametrize("batches", [1, 7, 2000])
def test_the_factor_is_as_accurate_as_a_batch_qr(rng, condition, batches):
    turn = np.linalg.qr(rng.normal(size=(6, 6)))[0]
    rows = rng.normal(size=(2000, 6)) * np.geomspace(1, 1 / condition, 6) @ turn
    factor = sw.TriangularFactor()
    for batch in np.array_split(np.insert(rows, 2, 0, axis=1), batches):
        factor.update_many(batch)
    found, expected = (np.linalg.svd(m, compute_uv=False)[:6] for m in (factor.matrix(), rows))
    assert np.allclose(found, expected, rtol=1e-12 + 1e-14 * condition, atol=0)
    assert (np.triu(factor.matrix()) == factor.matrix()).all()
    assert (np.diagonal(factor.matrix()) >= 0).all()


def test_too_many_columns_are_refused_at_once():
    with pytest.raises(sw.InputError, match="limit of 4,096"):
        sw.TriangularFactor().update(np.ones(5000))


@pytest.mark.parametrize("width", [60, 300])
@pytest.mark.parametrize("order", ["strong first", "strong last", "merged"])
def test_frequent_directions(rng, width, order):
    rank, epsilon = 3, 0.25
    rows = np.vstack(
        [rng.normal(size=(50, 4)) @ rng.normal(size=(4, width)) * 3, rng.normal(size=(3000, width))]
    )
    rows = rows[::-1] if order == "strong last" else rows
    sketch = sw.FrequentDirections(rank, epsilon)
    for batch in np.array_split(rows, 40):
        part = sketch.spawn() if order == "merged" else sketch
        part.update_many(batch)
        sketch = sketch if part is sketch else sketch.merge(part)
    matrix, tail = sketch.matrix(), np.square(np.linalg.svd(rows, compute_uv=False)[rank:]).sum()
    lost = np.linalg.eigvalsh(rows.T @ rows - matrix.T @ matrix)
    top = np.linalg.svd(matrix)[2][:rank]
    assert len(matrix) <= 2 * rank * (1 + 1 / epsilon)
    assert (
        -1e-6 <= lost.min() < lost.max() <= sketch.covariance_error + 1e-6 <= epsilon * tail / rank
    )
    assert np.square(rows - rows @ top.T @ top).sum() <= (1 + epsilon) * tail
