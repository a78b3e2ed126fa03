"""The command line: arguments in, text or JSON out."""

from lhdist.cli._main import main

__all__ = ["main"]
