"""The values that queries return."""

from dataclasses import dataclass
from typing import Any, Generic, Literal, NamedTuple, TypeVar, get_args

from seawall.core._errors import InputError

T = TypeVar("T")

# Both run from the weakest to the strongest.
Adversary = Literal["oblivious", "black-box", "white-box"]
Basis = Literal["calibrated", "computational", "proved", "deterministic"]


class Estimate(NamedTuple, Generic[T]):
    """An answer, with bounds that hold the truth whenever the summary's guarantee holds.

    >>> value, lower, upper = Estimate(value=100, lower=99, upper=101)
    >>> upper - lower
    2
    """

    value: T
    lower: T
    upper: T


class Hitter(NamedTuple):
    """A frequent item and its total weight.

    >>> Hitter("a", Estimate(3, 3, 4)).count.upper
    4
    """

    item: Any
    count: Estimate[float]  # type: ignore[assignment]  # hides tuple.count


class CenterPoint(NamedTuple):
    """A point, and the least share of the stream in any closed halfspace that holds it.

    >>> import seawall as sw
    >>> corners = sw.Reservoir(10)
    >>> corners.update_many([(0, 0), (0, 2), (2, 0), (2, 2)])
    >>> corners.center_point()
    CenterPoint(point=array([1., 1.]), depth=Estimate(value=0.5, lower=0.5, upper=0.5))
    """

    point: Any
    depth: Estimate[float]


class Clustering(NamedTuple):
    """Centres with the largest cluster first, the weight nearest to each, and the k-means cost.

    >>> import seawall as sw
    >>> spots = sw.Reservoir(10)
    >>> spots.update_many([(0, 0), (0, 2), (9, 9)])
    >>> spots.cluster(2).centers.round(6).tolist()
    [[0.0, 1.0], [9.0, 9.0]]
    """

    centers: Any
    sizes: list[Estimate[float]]
    cost: float


class Recovery(NamedTuple, Generic[T]):
    """What came of decoding a summary. ``value`` is None unless the status is ``"recovered"``.

    ``"recovered"``: the value is the input, and has passed the check. ``"exceeds"``: the input is
    certainly beyond the capacity. ``"undecided"``: a numerical decoder found nothing.

    >>> import seawall as sw
    >>> stock = sw.SparseVector(1)
    >>> stock.update(7, 3)
    >>> stock.recover()
    Recovery(status='recovered', value={7: 3})
    """

    status: Literal["recovered", "exceeds", "undecided"]
    value: T | None = None


class Decomposition(NamedTuple):
    """Two integer matrices that add up to the input.

    >>> import seawall as sw
    >>> ratings = sw.LowRankPlusSparse((2, 2), rank=1, nonzeros=1)
    >>> ratings.update((0, 1), 5)
    >>> sum(ratings.recover().value).tolist()
    [[0, 5], [0, 0]]
    """

    low_rank: Any
    sparse: Any


@dataclass(frozen=True)
class Guarantee:
    """What a summary promises, against whom, and on what basis.

    Attributes:
        epsilon: The largest error, in the sense that ``statement`` gives.
        delta: The chance that the promise fails. It covers every moment of the stream at
            once, unless ``statement`` says otherwise.
        adversary: Who may choose the input. ``"oblivious"``: it is fixed in advance.
            ``"black-box"``: someone who sees every answer. ``"white-box"``: someone who sees
            the whole state, saved bytes included.
        basis: ``"deterministic"``; ``"proved"`` (a theorem with explicit constants);
            ``"computational"`` (rests on a named assumption); or ``"calibrated"`` (a theorem
            gives the form, and a script measures the constant).
        statement: The promise in one sentence.

    >>> import seawall as sw
    >>> promise = sw.Quantiles().guarantee
    >>> promise.epsilon, promise.adversary, promise.basis
    (0.01, 'white-box', 'deterministic')
    """

    epsilon: float
    delta: float
    adversary: Adversary
    basis: Basis
    statement: str

    def __post_init__(self) -> None:
        for name, choices in (("adversary", get_args(Adversary)), ("basis", get_args(Basis))):
            if getattr(self, name) not in choices:
                raise InputError(f"{name} must be one of {choices}, not {getattr(self, name)!r}")

    def __str__(self) -> str:
        return f"{self.statement} ({self.adversary}, {self.basis})"
