"""Finds the keys on which two replicas differ, by sending one small summary between them."""

import uuid

import seawall as sw

KEYS = 100_000


def summary_of(keys):
    summary = sw.SparseVector(capacity=50, key_bytes=16)
    summary.update_many(keys)
    return summary


if __name__ == "__main__":
    primary = [uuid.UUID(int=number**5) for number in range(KEYS)]
    replica = [*primary[2:], uuid.UUID(int=7)]

    message = summary_of(replica).to_bytes()
    print(f"The replica sends {len(message):,} bytes for its {len(replica):,} keys.")

    difference = summary_of(primary).subtract(sw.from_bytes(message)).recover()
    if difference.status == "exceeds":
        raise SystemExit("More than 50 keys differ: try again with a larger capacity.")
    for key, count in sorted(difference.value.items()):
        print(f"{key} is only on the {'primary' if count > 0 else 'replica'}")
