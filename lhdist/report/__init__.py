"""An analysis as text, as a CSV table, or as one printable page."""

from lhdist.report._csv import write_csv
from lhdist.report._html import write_html
from lhdist.report._text import as_text

__all__ = ["as_text", "write_csv", "write_html"]
