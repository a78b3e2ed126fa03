"""An analysis or a deck check as text, as a CSV table, or as one printable page."""

from lhdist.report._csv import write_csv
from lhdist.report._deck import DeckReport
from lhdist.report._html import check_extras as check_extras
from lhdist.report._html import write_html
from lhdist.report._text import alerts as alerts
from lhdist.report._text import as_text
from lhdist.report._writing import check_destination as check_destination
from lhdist.report._writing import same_file as same_file

__all__ = ["DeckReport", "as_text", "write_csv", "write_html"]
