"""The examples in the manual's pages, which both the tests and the site run."""

import contextlib
import doctest
import io
import re
import shlex
from pathlib import Path

from lhdist.cli import main

#: The packages that the reference lists. The others only repeat names of the first.
PACKAGES = tuple(
    f"lhdist.{name}".rstrip(".")
    for name in (
        "",
        "results",
        "studies",
        "analysis",
        "records",
        "waves",
        "climate",
        "airgap",
        "plot",
        "report",
        "testing",
        "cli",
    )
)


def blocks(page: Path) -> list[tuple[str, str]]:
    """The language and the text of each block of code."""
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def run_examples(page: Path) -> None:
    """Run a page's commands and its Python, in the current folder, and compare what they print."""
    names = {"__name__": "example"}
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    for kind, code in blocks(page):
        if kind == "sh":
            for arguments in re.findall(r"^lhdist (.*)", code, re.MULTILINE):
                words, _, target = arguments.partition(" > ")
                with contextlib.redirect_stdout(io.StringIO()) as printed:
                    assert main(shlex.split(words)) == 0, arguments
                if target:
                    Path(target).write_text(printed.getvalue(), "utf-8")
        elif kind == "python" and code.startswith(">>>"):
            example = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0)
            report: list[str] = []
            assert not runner.run(example, out=report.append, clear_globs=False).failed, "".join(
                report
            )
            names = example.globs
        elif kind == "python":
            exec(code, names)
