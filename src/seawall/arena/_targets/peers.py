"""Sketches of DataSketches and River as targets, each with the bound that its library states."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

from seawall.core._columns import is_instance

_FIXED_INPUT = "{} states its error for input that is fixed in advance."
USUAL_RANK_ERROR = 0.03
NO_BOUND = f"A t-digest states no bound. It meets {USUAL_RANK_ERROR} on uniform values."


@dataclass
class PeerTarget:
    """``blank`` builds what anyone could who knew the sketch's settings."""

    sketch: Any
    name: str
    task: str
    bound: float
    ask: Callable[..., Any]
    blank: Callable[[], Any]
    is_used: bool
    note: str
    adversary: str = "oblivious"
    copier: Callable[[Any], Any] = copy.deepcopy
    as_item: Callable[[Any], Any] | None = None

    def update(self, item: Any) -> None:
        self.sketch.update(item if self.as_item is None else self.as_item(item))

    def answer(self, *question: Any) -> Any:
        return self.ask(self.sketch, *question)

    def rebuild(self) -> Self:
        return replace(self, sketch=self.blank(), is_used=False)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return replace(self, sketch=self.copier(self.sketch))


def adapted(sketch: Any) -> Any:
    if type(sketch).__module__ == "_datasketches":
        return _from_datasketches(sketch)
    if is_instance(sketch, "river.sketch", "Counter"):
        name, task, bound, is_used = "Counter", "count", sketch.epsilon, bool(sketch.total())
        ask, as_item = type(sketch).__getitem__, None
    elif is_instance(sketch, "river.sketch", "NUnique"):
        name, task, bound, is_used = (
            "NUnique",
            "distinct",
            3 * sketch.error_rate,
            bool(sketch.get()),
        )
        ask, as_item = type(sketch).get, str
    else:
        return None
    note = _FIXED_INPUT.format("River")
    return PeerTarget(
        sketch, f"River {name}", task, bound, ask, sketch.clone, is_used, note, as_item=as_item
    )


def _from_datasketches(sketch: Any) -> PeerTarget | None:
    kind = type(sketch)

    def target(name: str, task: str, bound: float, ask: Any, *settings: Any) -> PeerTarget:
        return PeerTarget(
            sketch,
            f"DataSketches {name}",
            task,
            bound,
            ask,
            blank=lambda: kind(*settings),
            is_used=not sketch.is_empty(),
            note=_FIXED_INPUT.format("DataSketches"),
            copier=copy.copy,
        )

    match kind.__name__:
        case "hll_sketch":
            bits = sketch.lg_config_k
            bound = max(abs(kind.get_rel_err(side, False, bits, 3)) for side in (False, True))
            hll = target("HLL", "distinct", bound, kind.get_estimate, bits, sketch.tgt_type)
            return replace(hll, copier=lambda s: kind.deserialize(s.serialize_updatable()))
        case "cpc_sketch":
            bound = _three_deviations(kind(sketch.lg_k))
            return target("CPC", "distinct", bound, kind.get_estimate, sketch.lg_k)
        case "count_min_sketch":
            shape = sketch.num_hashes, sketch.num_buckets
            return target(
                "Count-Min", "count", sketch.get_relative_error(), kind.get_estimate, *shape
            )
        case "kll_doubles_sketch":
            bound = sketch.normalized_rank_error(True)
            return target("KLL", "quantile", bound, kind.get_quantile, sketch.k)
        case "tdigest_double":
            digest = target("t-digest", "quantile", USUAL_RANK_ERROR, kind.get_quantile, sketch.k)
            return replace(digest, adversary="nobody", note=NO_BOUND)
    return None


def _three_deviations(blank: Any) -> float:
    """A CPC sketch tells its relative error only through the bounds on an estimate."""
    for item in range(20 << min(blank.lg_k, 16)):
        blank.update(item)
    return float(blank.get_upper_bound(3) / blank.get_estimate() - 1)
