"""Every example in the README and the manual runs, and the manual is complete."""

import doctest
import importlib
import re
import shlex
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import lhdist
from lhdist.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def has_examples(page):
    return any(kind == "python" or re.search("^lhdist ", code, re.M) for kind, code in blocks(page))


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_run_and_print_what_they_show(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    for kind, code in blocks(page):
        if kind == "sh":
            for arguments in re.findall(r"^lhdist (.*)", code, re.MULTILINE):
                assert main(shlex.split(arguments)) == 0
        elif kind == "python" and code.startswith(">>>"):
            example = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0)
            assert not runner.run(example, clear_globs=False).failed
            names = example.globs
        elif kind == "python":
            exec(code, names)
    plt.close("all")


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


@every_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        assert not anchor or anchor in anchors(path)


def test_the_reference_names_everything_that_lhdist_exports():
    words = set(re.findall(r"\w+", (ROOT / "docs" / "library.md").read_text("utf-8")))
    assert set(lhdist.__all__) - words == {"__version__"}


@pytest.mark.parametrize("package", ["", *(f".{name}" for name in lhdist._ON_DEMAND)])
def test_every_export_has_a_docstring(package):
    module = importlib.import_module(f"lhdist{package}")
    assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []
