"""Follows a stream of one item a line, and prints each summary's error at ten checkpoints."""

import argparse
import math
from collections import Counter
from pathlib import Path

import seawall as sw

CHECKPOINTS = 10
SHARE = 0.2


def moment_error(summary, order, counts):
    truth, (value, lower, upper) = sum(c**order for c in counts.values()), summary.estimate()
    return abs(value / truth - 1), lower <= truth <= upper


def hitters_error(summary, counts):
    norm, listed = math.hypot(*counts.values()), dict(summary.heavy(SHARE))
    answers = [(count, summary.count(word)) for word, count in counts.items()]
    is_whole = all(word in listed for word, count in counts.items() if count >= SHARE * norm)
    holds = all(answer.lower <= count <= answer.upper for count, answer in answers)
    return max(abs(answer.value - count) for count, answer in answers) / norm, is_whole and holds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    words = parser.parse_args().file.read_text().splitlines()
    summaries = {0: sw.SwitchingDistinct(), **{p: sw.Moment(p) for p in (0.5, 2, 3)}}
    summaries[None] = sw.L2HeavyHitters()
    counts, results, step = Counter(), {}, math.ceil(len(words) / CHECKPOINTS)
    for start in range(0, len(words), step):
        counts.update(part := words[start : start + step])
        for order, summary in summaries.items():
            summary.update_many(part)
            results.setdefault(order, []).append(
                hitters_error(summary, counts)
                if order is None
                else moment_error(summary, order, counts)
            )
    print("| Summary | Epsilon | Worst error | Checkpoints within bounds |\n|---|--:|--:|--:|")
    for order, summary in summaries.items():
        errors, held = zip(*results[order], strict=True)
        name = type(summary).__name__ + (f"({order})" if order else "")
        print(f"| {name} | {summary.guarantee.epsilon} | {max(errors):.3f} | {sum(held)} |")


if __name__ == "__main__":
    main()
