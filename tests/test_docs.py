"""The examples in the README and the manual run, and print what they show."""

import doctest
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import seawall as sw

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def pages_with(marker):
    pages = [page for page in PAGES if marker in page.read_text()]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pages_with(">>>")
def test_python_examples(page, folder):
    failed, attempted = doctest.testfile(str(page), False, optionflags=doctest.ELLIPSIS)
    assert attempted
    assert not failed


@pages_with("```console")
def test_shell_examples(page, folder):
    """White space is free, and ``...`` stands for anything."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for block in re.findall(r"```console\n(.*?)```", page.read_text(), re.DOTALL):
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, shown = example.split("\n", 1)
            run = subprocess.run(
                command,
                shell=True,
                env=os.environ | {"PATH": path, "PYTHONIOENCODING": "utf-8"},
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
            )
            pattern = ".*".join(map(re.escape, "".join(shown.split()).split("...")))
            printed = re.sub("note: seawall is compiling.*", "", run.stdout)
            assert run.returncode == 0, printed
            assert re.fullmatch(pattern, "".join(printed.split())), printed


@pages_with("](")
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def public_names(module):
    for name in module.__all__:
        value = getattr(module, name)
        yield from public_names(value) if inspect.ismodule(value) else [(name, value)]


def test_every_public_name_has_a_docstring_with_an_example():
    names = dict(public_names(sw))
    assert {"Distinct", "Inflate", "Huber", "Ball", "AMS"} <= set(names)
    assert [name for name, value in names.items() if ">>>" not in (value.__doc__ or "")] == []
