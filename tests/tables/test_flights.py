"""Every bound in the profile of 336,776 real flights, against exact answers."""

import io
import zipfile

import pandas as pd
import pytest

import seawall as sw
from tests import twins
from tests.flights import flights_path

TEXT = {"carrier", "tailnum", "origin", "dest"}


@pytest.fixture(scope="module")
def flights():
    return pd.read_csv(flights_path(), dtype_backend="numpy_nullable")


def check_report(report, flights, epsilon):
    assert report["rows"] == len(flights) == 336_776
    assert list(report["columns"]) == list(flights)
    for name, facts in report["columns"].items():
        counts = flights[name].value_counts().to_dict()
        total = sum(counts.values())
        assert list(facts) == ["type", "missing", "distinct", "quantiles", "top"]
        kind = "zoned timestamp" if name == "time_hour" else "text" if name in TEXT else "integer"
        assert (facts["type"], facts["missing"]) == (kind, flights[name].isna().sum())
        assert facts["distinct"]["lower"] <= len(counts) <= facts["distinct"]["upper"]
        assert abs(facts["distinct"]["value"] - len(counts)) <= epsilon * len(counts)
        assert ("0.5" in facts["quantiles"]) == (name not in TEXT)
        exact = twins.ExactRanks(counts)
        for share, value in facts["quantiles"].items():
            assert value in counts
            assert exact.error_of_quantile(float(share), value) <= epsilon
        for hitter in facts["top"]:
            count = hitter["count"]
            assert count["lower"] <= counts[hitter["item"]] <= count["upper"]
            assert count["upper"] - count["lower"] <= epsilon / 10 * total
        least_listed = min((h["count"]["value"] for h in facts["top"]), default=0)
        unlisted = set(counts) - {hitter["item"] for hitter in facts["top"]}
        assert all(counts[item] <= least_listed + epsilon / 5 * total for item in unlisted)


@pytest.fixture
def seeded(folder):
    """Gives arguments for a fixed hash key, so that no check fails by chance."""

    def arguments(epsilon):
        sw.Profile(epsilon=epsilon, seed=0).save("seeded")
        return "--like", "seeded"

    return arguments


@pytest.mark.parametrize("epsilon", [0.01, 0.1])
def test_every_bound_holds(seawall, flights, seeded, epsilon):
    outcome = seawall("profile", flights_path(), "--json", "--save", "saved", *seeded(epsilon))
    check_report(outcome.json, flights, epsilon)
    assert outcome.err == ""
    assert seawall("show", "saved", "--json").json == outcome.json
    profile = sw.load("saved")
    for name in set(flights) - TEXT - {"time_hour"}:
        twins.check_quantiles(profile[name].quantiles, flights[name].value_counts().to_dict())


def test_every_bound_holds_after_merging_three_formats(seawall, flights, seeded):
    with zipfile.ZipFile(flights_path()) as archive:
        lines = io.BytesIO(archive.read("flights.csv")).readlines()
    typed = flights.assign(time_hour=pd.to_datetime(flights["time_hour"]))
    typed[100_000:250_000].to_parquet("b.parquet")
    flights[250_000:].to_json(
        "c.jsonl.gz",
        orient="records",
        lines=True,
        compression={"method": "gzip", "compresslevel": 1},
    )
    assert (
        seawall(
            "profile", "-", "--save", "a", *seeded(0.01), stdin=b"".join(lines[:100_001])
        ).status
        == 0
    )
    assert seawall("profile", "b.parquet", "--like", "a", "--save", "b").status == 0
    assert seawall("profile", "c.jsonl.gz", "--like", "a", "--save", "c").status == 0
    assert seawall("merge", "a", "b", "c", "-o", "all").out == "all: 336,776 rows\n"
    check_report(seawall("show", "all", "--json").json, flights, 0.01)


def test_the_tables_fit_80_columns(seawall, flights):
    lines = seawall("profile", flights_path()).out.splitlines()
    assert lines[0] == "336,776 rows, 19 columns"
    assert max(map(len, lines)) <= 80
    assert all(sum(line.startswith(f"{name} ") for line in lines) >= 2 for name in flights)
    assert any("█" in line for line in lines)
