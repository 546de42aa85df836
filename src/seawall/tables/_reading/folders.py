"""Reads a folder as the Parquet files in it, as Spark, Dask and Hive write them."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from seawall.core._errors import InputError

_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"
_WHOLE = re.compile(r"0|-?[1-9]\d{0,17}")


class PartFile(str):
    """A file whose rows also have the columns that its folders name, such as ``year=2013``."""

    partitions: dict[str, Any]


def files_in(paths: Sequence[str]) -> list[str]:
    return [file for path in paths for file in (_parts(path) if _is_folder(path) else [path])]


def _is_folder(path: str) -> bool:
    return type(path) is str and path != "-" and os.path.isdir(path)


def _parts(folder: str) -> list[PartFile]:
    parts = []
    for path in sorted(Path(folder).rglob("*")):
        steps = path.relative_to(folder).parts
        is_hidden = any(step.startswith((".", "_")) and "=" not in step for step in steps)
        if path.suffix.lower() in (".parquet", ".pq", ".parq") and path.is_file() and not is_hidden:
            parts.append(part := PartFile(path))
            pairs = (map(unquote, step.split("=", 1)) for step in steps[:-1] if "=" in step)
            part.partitions = {name: None if word == _NO_VALUE else word for name, word in pairs}
    if not parts:
        raise InputError(f"{folder} is a folder with no Parquet files; name the files in it")
    for name in {name for part in parts for name in part.partitions}:
        having = [part.partitions for part in parts if part.partitions.get(name) is not None]
        if all(_WHOLE.fullmatch(each[name]) for each in having):
            for each in having:
                each[name] = int(each[name])
    return parts
