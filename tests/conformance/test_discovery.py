"""No summary escapes the suite."""

import importlib
import inspect
import pkgutil

import seawall as sw
from seawall.core import _catalog
from tests.conformance.cases import CASES


def subclasses(kind):
    for child in kind.__subclasses__():
        yield child
        yield from subclasses(child)


def test_every_summary_has_a_case_and_a_public_name():
    for module in pkgutil.walk_packages(sw.__path__, "seawall."):
        if not module.name.startswith("seawall.engines."):  # which need their extras
            importlib.import_module(module.name)
    found = {
        kind.__name__
        for kind in subclasses(sw.Summary)
        if kind.__module__.startswith("seawall.") and not inspect.isabstract(kind)
    }
    assert found == set(CASES) == set(_catalog.KINDS)
    assert all(type(case.make()) is _catalog.resolve(name) for name, case in CASES.items())


def test_every_summary_has_a_runnable_example(case):
    assert ">>>" in type(case.make()).__doc__


def test_repr_is_one_readable_line(filled):
    assert repr(filled).startswith(f"{type(filled).__name__}(")
    assert "n=3000" in repr(filled)
    assert "\n" not in repr(filled)
    assert len(repr(filled)) <= 120


def test_a_seed_lowers_the_guarantee(case):
    assert case.unseeded().guarantee.adversary != "oblivious" or not case.is_robust
    if case.is_keyed or case.draws_coins:
        seeded = case.make()
        for summary in (seeded, seeded.spawn(), sw.from_bytes(seeded.to_bytes())):
            assert summary.guarantee.adversary == "oblivious"


def test_a_secret_key_is_never_called_white_box(case):
    assert (case.unseeded().guarantee.adversary == "black-box") == (
        case.is_keyed and case.is_robust
    )
