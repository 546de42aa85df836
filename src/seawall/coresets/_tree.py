"""Merge and reduce, for a stream of unknown length.

Points wait until they fill a leaf, and are then reduced to a block on level 0.
Two blocks on one level are reduced to one on the next. Each reduction adds its own variance, so
from level 8 the blocks grow as the square of the level, which keeps the sum finite.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from seawall.core._jit import Array
from seawall.coresets._block import Block

EVEN_LEVELS = 8
LARGEST_SIZE = 10_000_000

Reducer = Callable[[Block, int], Block]


def leaf_length(size: int) -> int:
    """A longer leaf needs fewer reductions, but a small size should mean little memory."""
    return max(8 * size, min(size * size // 100, 50_000))


def size_on(level: int, size: int) -> int:
    return size * max(level, EVEN_LEVELS) ** 2 // EVEN_LEVELS**2


@dataclass(frozen=True)
class Tree:
    """An update gives a new tree. The old one stays valid if it fails, or if ``is_shared``."""

    size: int
    room: Block
    waiting: int = 0
    levels: tuple[Block | None, ...] = ()
    is_shared: bool = False

    @property
    def buffer(self) -> Block:
        return self.room.take(slice(self.waiting))

    @property
    def nbytes(self) -> int:
        return self.room.nbytes + sum(block.nbytes for block in self.levels if block is not None)

    def everything(self) -> Block:
        blocks = [block for block in reversed(self.levels) if block is not None]
        return Block.joined([*blocks, self.buffer])

    def with_points(self, points: Array, weights: Array, indices: Array, reduce: Reducer) -> "Tree":
        tree, start, leaf = self, 0, leaf_length(self.size)
        while start < len(points):
            part = slice(start, start + leaf - tree.waiting)
            tree = tree._holding(points[part], weights[part], indices[part])
            if tree.waiting == leaf:
                tree = tree._placing(reduce(tree.room, self.size), 0, reduce)
                # Writing over the room is quicker, and is safe once nothing more can be refused.
                is_free = not tree.is_shared and len(points) - part.stop < leaf
                room = tree.room if is_free else Block.empty(leaf, points.shape[1])
                tree = Tree(self.size, room, 0, tree.levels)
            start = part.stop
        return tree

    def with_tree(self, other: "Tree", shift: int, reduce: Reducer) -> "Tree":
        """``shift`` moves the other's places in the stream past this one's."""
        tree = self
        for level, block in enumerate(other.levels):
            if block is not None:
                tree = tree._placing(block._replace(indices=block.indices + shift), level, reduce)
        buffer = other.buffer
        return tree.with_points(buffer.points, buffer.weights, buffer.indices + shift, reduce)

    def changed(self, change: Callable[[Block], Block]) -> "Tree":
        levels = tuple(block and change(block) for block in self.levels)
        return Tree(self.size, change(self.detached().room), self.waiting, levels)

    def detached(self) -> "Tree":
        """A tree that can be updated beside this one."""
        return replace(self, room=Block(*map(np.copy, self.buffer)))

    def _holding(self, points: Array, weights: Array, indices: Array) -> "Tree":
        room, end = self.room, self.waiting + len(points)
        if end > room.length:
            room = Block.empty(min(leaf_length(self.size), 2 * end), points.shape[1])
            for new, old in zip(room, self.buffer, strict=True):
                new[: self.waiting] = old
        at = slice(self.waiting, end)
        room.points[at], room.indices[at] = points, indices
        room.weights[at] = room.given[at] = weights
        return Tree(self.size, room, end, self.levels, self.is_shared and room is self.room)

    def _placing(self, block: Block, level: int, reduce: Reducer) -> "Tree":
        levels = [*self.levels, *[None] * (level + 1 - len(self.levels)), None]
        while (earlier := levels[level]) is not None:
            levels[level] = None
            level += 1
            block = reduce(Block.joined([earlier, block]), size_on(level, self.size))
        levels[level] = block
        return replace(self, levels=tuple(levels if levels[-1] is not None else levels[:-1]))
