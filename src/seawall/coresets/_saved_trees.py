"""Writes a tree into a saved state, and reads one back from bytes that are not trusted."""

from typing import Any

import numpy as np

from seawall.core._errors import InputError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._points import LARGEST_VALUE
from seawall.core._rows import MOST_COLUMNS
from seawall.coresets._block import Block
from seawall.coresets._problem import Problem
from seawall.coresets._tree import LARGEST_SIZE, Tree, leaf_length, size_on


def tree_state(tree: Tree, shown: Block, guide: Array | None) -> dict[str, Any]:
    return {
        "width": tree.room.points.shape[1],
        "size": tree.size,
        "buffer": tree.buffer.state(),
        "levels": [
            {"level": level, **block.state()}
            for level, block in enumerate(tree.levels)
            if block is not None
        ],
        "shown": shown.state(),
        "guide": None if guide is None else guide.flatten(),
    }


def restored_tree(fields: Fields, problem: Problem, rows: int) -> tuple[Tree, Block, Array | None]:
    width, size = fields.count("width", MOST_COLUMNS), fields.count("size", LARGEST_SIZE)
    require(width and size >= problem._smallest_size(), "its shape is impossible")

    def checked(points: Array) -> Array:
        try:
            problem._check(points, 0)
        except InputError as error:
            require(False, str(error))
        return points

    def block(part: Fields, most: int) -> Block:
        restored = Block.restore(part, width, most, rows)
        checked(restored.points)
        return restored

    levels: dict[int, Block] = {}
    for part in fields.parts("levels"):
        level = part.count("level", most=63)
        require(level not in levels, "a level has two blocks")
        levels[level] = block(part, size_on(level, size))
    buffer = block(fields.part("buffer"), leaf_length(size) - 1)
    placed = tuple(map(levels.get, range(max(levels, default=-1) + 1)))
    guide = None
    if fields.has("guide"):
        flat = fields.array("guide", "f8")
        require(len(flat) and len(flat) % width == 0, "its guide has the wrong shape")
        require((np.abs(flat) <= LARGEST_VALUE).all(), "its guide is out of range")
        guide = checked(flat.reshape(-1, width))
    return Tree(size, buffer, buffer.length, placed), block(fields.part("shown"), size), guide
