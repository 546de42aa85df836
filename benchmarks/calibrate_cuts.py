"""Measures how much of its promised error ``CutSparsifier`` uses, on the worst cut that is found.

The last two graphs have cuts that no single degree shows, so only the rate protects them.
"""

import numpy as np

import seawall as sw
from seawall.arena._cuts import adjacency, worst_cut

EPSILON, REPEATS = 0.5, 20


def clique(count):
    return np.column_stack(np.triu_indices(count, 1))


def chain_of_cliques(rng):
    """Six heavy cliques, and then light edges between neighbours."""
    cliques = [clique(100) + 100 * i for i in range(6)]
    links = [
        rng.permutation(np.argwhere(np.ones((100, 100))))[:100] + 100 * np.array([i, i + 1])
        for i in range(5)
    ]
    return np.concatenate(cliques + links), np.repeat([1e6, 1], [6 * 4950, 500])


def bound_pairs(rng):
    """Pairs of vertices that act as one, so that no single degree shows their cut."""
    core, pairs = clique(150), 150 + np.arange(500).reshape(-1, 2)
    spokes = [(pair[i % 2], i) for pair in pairs for i in range(150)]
    return np.concatenate([core, pairs, spokes]), np.repeat(
        [1e6, 1], [len(core) + 250, len(spokes)]
    )


GRAPHS = {
    "Complete, shuffled": lambda rng: (rng.permutation(clique(500)), 1),
    "Complete, in order": lambda rng: (clique(500), 1),
    "Heavy-tailed weights": lambda rng: (rng.permutation(clique(500)), rng.pareto(1.5, 124_750)),
    "Chain of cliques": chain_of_cliques,
    "Bound pairs": bound_pairs,
}


def share_used(edges, weights, rng):
    sparsifier = sw.CutSparsifier(EPSILON, seed=int(rng.integers(2**32)))
    weights, count = np.broadcast_to(weights, len(edges)), edges.max() + 1
    sparsifier.update_many(edges, weights)
    truth, guess = adjacency(*edges.T, weights, count), adjacency(*sparsifier.edges(), count)
    return worst_cut(truth, guess)[0] / EPSILON


def main():
    rng, largest = np.random.default_rng(0), 0.0
    print("| Graph | Median share used | Largest |\n|---|--:|--:|")
    for name, make in GRAPHS.items():
        used = [share_used(*make(rng), rng) for _ in range(REPEATS)]
        print(f"| {name} | {np.median(used):.2f} | {max(used):.2f} |", flush=True)
        largest = max(largest, *used)
    raise SystemExit(int(largest > 1))


if __name__ == "__main__":
    main()
