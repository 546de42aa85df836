"""A normal approximation to the posterior of a logistic model that was fitted on a coreset."""

import numpy as np
from scipy.special import expit, softmax

from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.coresets._block import Block

_MOST_UNKNOWNS = 5000


def posterior_root(
    held: Block, coef: Array, intercept: Array, prior_variance: float, has_intercept: bool
) -> Array:
    """A matrix ``R`` for which ``R @ R.T`` is the covariance.

    The inverse Hessian alone would be as narrow as all the data allows, around a mode that comes
    from only some of it. So the variance that sampling adds to the mode is added too.
    """
    features, labels = held.points[:, :-1], held.points[:, -1:]
    count, width = len(coef), held.points.shape[1]
    if count * width > _MOST_UNKNOWNS:
        raise InputError(
            f"a posterior over {count * width:,} numbers is past the limit of {_MOST_UNKNOWNS:,}"
        )
    margins = features @ coef.T + intercept
    chances = expit(margins) if count == 1 else softmax(margins, axis=1)
    misses = chances - (labels == (1 if count == 1 else np.arange(count)))
    origin = np.average(features, 0, held.weights) * has_intercept
    rows = np.column_stack([features - origin, np.full(len(features), float(has_intercept))])
    excess = held.weights * np.maximum(held.weights - held.given, 0)

    def gram(amounts: Array) -> Array:
        return np.asarray(rows.T * amounts @ rows)

    pairs = [[(a, b) for b in range(count)] for a in range(count)]
    hessian = np.block(
        [
            [gram(held.weights * chances[:, a] * ((a == b) - chances[:, b])) for a, b in r]
            for r in pairs
        ]
    )
    hessian += np.diag(np.tile([1 / prior_variance] * (width - 1) + [0], count))
    noise = np.block([[gram(excess * misses[:, a] * misses[:, b]) for a, b in r] for r in pairs])
    # Nothing fixes the sum of a softmax's intercepts, so that direction is left out.
    scales = np.sqrt(np.where(np.diag(hessian) > 0, np.diag(hessian), 1))
    values, vectors = np.linalg.eigh(hessian / scales / scales[:, None])
    is_real = values > 1e-12 * values[-1]
    root = vectors[:, is_real] / np.sqrt(values[is_real]) / scales[:, None]
    root = root @ np.linalg.cholesky(np.eye(root.shape[1]) + root.T @ noise @ root)
    by_class = root.reshape(count, width, -1)
    by_class[:, -1] -= origin @ by_class[:, :-1]
    return np.asarray(by_class.reshape(count * width, -1))
