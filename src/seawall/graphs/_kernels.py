"""The compiled loop of a cut sparsifier.

Connectivity comes from Nagamochi and Ibaraki's forests, made continuous. A kept edge fills the
layers from its ends' connectivity ``b`` up to ``b + weight``, its level. Each layer below ``b``
joins its ends with different weight, so every cut between them weighs at least ``b``. That is the
lowest level on their path in a maximum spanning forest, which is all that has to be stored.

The forest is kept shallow by hanging each vertex under one with a higher secret rank. The ranks
decide speed, and never an answer.
"""

from typing import Any, NamedTuple

import numpy as np

from seawall.core._jit import Array, inlined, kernel


class Vertices(NamedTuple):
    ranks: Array
    parents: Array
    levels: Array  # of the link to the parent; 0 at a root
    degrees: Array  # in the stream
    kept_degrees: Array


class Kept(NamedTuple):
    pairs: Array  # the lower vertex's number times 2**32, plus the higher one's
    weights: Array
    levels: Array
    hashes: Array
    slots: Array  # an open-addressing index of the edges, each stored plus one


@kernel
def add(
    vertices: Vertices,
    kept: Kept,
    count: int,
    pairs: Array,
    hashes: Array,
    weights: Array,
    draws: Array,
    rate: float,
    epsilon: float,
    is_counted: bool,
) -> int:
    """Sample edges into ``kept``, which has room for all. Returns how many it then holds.

    ``is_counted`` says that the degrees include these edges already, as in a merge.
    """
    degrees, kept_degrees = vertices.degrees, vertices.kept_degrees
    for i in range(len(pairs)):
        u, v, weight = pairs[i] >> 32, pairs[i] & 0xFFFFFFFF, weights[i]
        if u == v:
            continue
        if not is_counted:
            for end in (u, v):
                degrees[end] += weight
                kept_degrees[end] += weight
        connectivity = _connectivity(vertices, u, v)
        slot = _slot(kept, pairs[i], hashes[i])
        edge = kept.slots[slot] - 1
        if edge < 0:
            chance = rate * weight / (connectivity + weight)
            # Raise the chance wherever either outcome would take a degree past its bound.
            for end in (u, v):
                room = (1 + epsilon) * degrees[end] - kept_degrees[end]
                can_drop = kept_degrees[end] - weight >= (1 - epsilon) * degrees[end]
                chance = max(chance, weight / (weight + max(room, 0.0)) if can_drop else 1.0)
            new = 0.0 if draws[i] >= chance else weight / min(chance, 1.0)
            for end in (u, v):
                kept_degrees[end] += new - weight
            if new == 0:
                continue
            weight, edge, count = new, count, count + 1
            kept.pairs[edge], kept.hashes[edge], kept.weights[edge] = pairs[i], hashes[i], 0.0
            kept.slots[slot] = count
        kept.weights[edge] += weight
        kept.levels[edge] = connectivity + weight
        _link(vertices, u, v, connectivity + weight)
    return count


@kernel
def reindex(kept: Kept, count: int) -> bool:
    """Fill empty slots. Returns whether the edges are all different."""
    for edge in range(count):
        slot = _slot(kept, kept.pairs[edge], kept.hashes[edge])
        if kept.slots[slot]:
            return False
        kept.slots[slot] = edge + 1
    return True


@kernel
def replant(vertices: Vertices, pairs: Array, levels: Array) -> None:
    for edge in range(len(pairs)):
        _link(vertices, pairs[edge] >> 32, pairs[edge] & 0xFFFFFFFF, levels[edge])


@inlined
def _slot(kept: Kept, pair: int, value: Any) -> Any:
    mask = np.uint64(len(kept.slots) - 1)
    slot = value & mask
    while kept.slots[slot] and kept.pairs[kept.slots[slot] - 1] != pair:
        slot = (slot + np.uint64(1)) & mask
    return slot


@inlined
def _connectivity(vertices: Vertices, u: int, v: int) -> Any:
    ranks, parents, levels = vertices.ranks, vertices.parents, vertices.levels
    lowest = np.inf
    while u != v and lowest > 0:
        if (ranks[u], u) > (ranks[v], v):
            u, v = v, u
        lowest = min(lowest, levels[u])
        u = _parent(parents, levels, u)
    return lowest


@inlined
def _link(vertices: Vertices, u: int, v: int, level: float) -> None:
    ranks, parents, levels = vertices.ranks, vertices.parents, vertices.levels
    while level > 0:
        while levels[u] >= level:
            u = _parent(parents, levels, u)
        while levels[v] >= level:
            v = _parent(parents, levels, v)
        if u == v:
            return
        if (ranks[u], u) > (ranks[v], v):
            u, v = v, u
        # The link that this one replaces now joins the old parent to the new.
        old_parent, old_level = parents[u], levels[u]
        parents[u], levels[u] = v, level
        u, level = old_parent, old_level


@inlined
def _parent(parents: Array, levels: Array, u: int) -> Any:
    """Skips for good any parent whose own link is at least as high."""
    while levels[u] > 0 and levels[parents[u]] >= levels[u]:
        parents[u] = parents[parents[u]]
    return parents[u]
