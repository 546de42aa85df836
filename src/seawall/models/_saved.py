"""What a model has learnt, as plain values, for checkpoints and sinks. Loading runs no code."""

from typing import Any

import numpy as np

from seawall.core import _catalog
from seawall.core._fields import Fields, require

_SUMMARIES = ("Coreset", "RowSampler", "TriangularFactor")


def model_record(model: Any) -> dict[str, Any]:
    learnt = vars(model)
    lists = {name: learnt.get(f"{name}_") for name in ("classes", "feature_names_in")}
    return {
        "kind": model._kind,
        "summary": learnt["summary_"]._record() if "summary_" in learnt else None,
        "features": learnt.get("n_features_in_"),
        "origin": learnt.get("_origin_"),
        "is_single": learnt.get("_is_single_"),
        **{name: None if values is None else values.tolist() for name, values in lists.items()},
    }


def restore_model(model: Any, record: Fields) -> None:
    record.text("kind", [model._kind])
    if not record.has("summary"):
        return
    part = record.part("summary")
    model.summary_ = _catalog.resolve(part.text("kind", _SUMMARIES))._from_record(part)
    width = model.summary_._width
    model.n_features_in_, model._cache = record.count("features", width), {}
    if record.has("origin"):
        model._origin_ = record.array("origin", "f8", length=width - 1)
    if record.has("is_single"):
        model._is_single_ = record.flag("is_single")
    if record.has("feature_names_in"):
        model.feature_names_in_ = np.array(record.texts("feature_names_in"), object)
    if record.has("classes"):
        require(isinstance(classes := record.mapping["classes"], list), "its classes are no list")
        model.classes_ = np.array(classes)
