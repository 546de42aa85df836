import numpy as np
import pytest
import scipy.sparse

import seawall as sw
from benchmarks.calibrate_rows import worst_l1_direction
from seawall.linalg import _online_scores
from seawall.linalg._online_scores import Shape


def heavy_rows(rng, length, width):
    return rng.normal(size=(length, width)) / np.sqrt(rng.chisquare(2.5, (length, 1)))


def spectral_error(rows, matrix):
    even = matrix @ np.linalg.inv(np.linalg.qr(rows, mode="r"))
    return np.abs(np.linalg.eigvalsh(even.T @ even) - 1).max()


def keeps_projection_costs(rows, matrix, rank, epsilon):
    """The worst projection leaves the smallest eigenvalues of the room that is left."""
    truth, guess = rows.T @ rows, matrix.T @ matrix
    room = np.linalg.eigvalsh([(1 + epsilon) * truth - guess, guess - (1 - epsilon) * truth])
    return room[:, :-rank].sum(axis=1).min() >= 0


def checkpoints(sampler, rows, count=8):
    start = 0
    for end in np.geomspace(500, len(rows), count).round().astype(int):
        sampler.update_many(rows[start:end])
        start = end
        yield rows[:end], sampler.matrix()


@pytest.mark.slow
def test_two_million_heavy_tailed_rows(rng):
    rows, sampler = heavy_rows(rng, 2_000_000, 16), sw.RowSampler(0.1)
    assert max(spectral_error(*pair) for pair in checkpoints(sampler, rows)) <= 0.1
    assert len(sampler.rows) <= 0.05 * len(rows)
    assert (rows[sampler.indices] == sampler.rows).all()
    uniform = rows[rng.choice(len(rows), len(sampler.rows))] * np.sqrt(
        len(rows) / len(sampler.rows)
    )
    assert spectral_error(rows, uniform) > 0.1


def test_projection_costs(rng):
    rows = heavy_rows(rng, 2_000_000, 16) * 0.8 ** np.arange(16)
    sampler = sw.RowSampler(0.1, rank=3)
    assert all(keeps_projection_costs(*pair, 3, 0.1) for pair in checkpoints(sampler, rows))
    assert len(sampler.rows) <= 0.015 * len(rows)


@pytest.mark.slow
def test_sums_of_absolute_values(rng):
    rows, sampler = heavy_rows(rng, 2_000_000, 16), sw.RowSampler(0.1, p=1, seed=0)
    assert max(worst_l1_direction(*pair, rng)[0] for pair in checkpoints(sampler, rows, 4)) <= 0.1
    assert len(sampler.rows) <= 0.05 * len(rows)


@pytest.mark.parametrize("rank", [None, 2])
def test_the_check_alone_holds_the_bound_when_the_rate_is_far_too_low(rng, monkeypatch, rank):
    def always_holds():
        sampler, rows = sw.RowSampler(0.2, rank=rank, seed=0), heavy_rows(rng, 30_000, 5)
        pairs = checkpoints(sampler, rows, 30)
        if rank is None:
            return all(spectral_error(*pair) <= 0.2 for pair in pairs)
        return all(keeps_projection_costs(*pair, rank, 0.2) for pair in pairs)

    monkeypatch.setattr(sw.RowSampler, "_rate", lambda self, width: 4.0)
    assert always_holds()
    monkeypatch.setattr(Shape, "matching", lambda self, earlier, *rest: (earlier, True))
    assert not always_holds()


@pytest.mark.parametrize("form", [{}, {"rank": 1}, {"p": 1}], ids=str)
def test_a_row_outside_the_span_is_always_kept(rng, form):
    rows = rng.normal(size=(60_000, 2)) @ [[1, 2, 0, 3], [1, 0, 0, 1]]
    rows[30_000, 2], rows[40_000, 3] = 1e-9, rows[40_000, 3] + 1e-6
    sampler = sw.RowSampler(0.5, **form)
    sampler.update_many(rows)
    assert sampler.weights[np.isin(sampler.indices, [30_000, 40_000])].tolist() == [1, 1]
    assert len(sampler.rows) < 2500


@pytest.mark.parametrize("row", [[0, 0, 0], [1, 1, 1]], ids=str)
@pytest.mark.parametrize("form", [{}, {"rank": 1}, {"p": 1}], ids=str)
def test_one_row_repeated_is_not_kept_for_its_rounding(row, form):
    sampler = sw.RowSampler(0.2, **form)
    sampler.update_many(np.tile(row, (300_000, 1)))
    assert len(sampler.rows) < 4000


def test_columns_of_unlike_sizes_with_a_large_offset(rng):
    rows = np.column_stack(
        [np.ones(50_000), rng.normal(size=(50_000, 3)) * [1e-6, 1, 1e6] + [0, 1e8, 0]]
    )
    sampler = sw.RowSampler(0.2)
    assert max(spectral_error(*pair) for pair in checkpoints(sampler, rows)) <= 0.2
    assert len(sampler.rows) < 10_000


@pytest.mark.parametrize("p", [1, 2])
def test_sparse_rows_weights_and_merges(rng, p):
    rows = scipy.sparse.random_array((64_000, 6), density=0.3, rng=rng, format="csr")
    weights, template = rng.integers(0, 4, 64_000), sw.RowSampler(0.2, p, seed=0)
    shards = [template.spawn() for _ in range(64)]
    for i, shard in enumerate(shards):
        shard.update_many(rows[1000 * i : 1000 * i + 1000], weights[1000 * i : 1000 * i + 1000])
    while len(shards) > 1:
        shards = [a.merge(b) for a, b in zip(shards[::2], shards[1::2], strict=True)]
    (sampler,), exact = shards, rows.toarray() * weights[:, None] ** (1 / p)
    error = (
        spectral_error(exact, sampler.matrix())
        if p == 2
        else worst_l1_direction(exact, sampler.matrix(), rng)[0]
    )
    assert error <= 0.2
    assert len(sampler.rows) < 6000
    assert (rows[sampler.indices].toarray() == sampler.rows).all()


def test_rows_that_grow_without_end_use_up_the_budget():
    sampler, growing = sw.RowSampler(0.5), 2.0 ** np.arange(200)[:, None] * [1, 1]
    with pytest.raises(sw.BudgetError, match="max_condition=1e"):
        sampler.update_many(growing)
    assert sampler.n == 0
    sampler.update_many(growing[:60])
    before = sampler.to_bytes()
    assert 1e15 < sampler.condition_number < 1e20
    with pytest.raises(sw.BudgetError):
        sampler.update(growing[80])
    assert sampler.to_bytes() == before


@pytest.mark.parametrize("length", [1, 256, 700])
def test_the_kernel_matches_plain_products(rng, length):
    rows, basis = rng.normal(size=(length, 5)), rng.normal(size=(5, 3))
    lengths, gram = _online_scores._in_basis(rows, basis, True)
    assert np.allclose(lengths, np.square(rows @ basis).sum(axis=1))
    assert np.allclose(gram, (rows @ basis).T @ (rows @ basis))


@pytest.mark.parametrize(
    "arguments", [{"p": 3}, {"p": 1, "rank": 2}, {"rank": 0}, {"max_condition": 0.5}]
)
def test_bad_parameters_are_named(arguments):
    with pytest.raises(sw.InputError, match=list(arguments)[-1]):
        sw.RowSampler(**arguments)
