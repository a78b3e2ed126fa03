"""From a table to a `Climate`.

`_matrix` or `_columns` gives the seas as the table states them. `_seas` then leaves out what is
missing or impossible, and `_read` joins the files.
"""

from lhdist.climate._reading._read import read
from lhdist.climate._reading._seas import IMPOSSIBLE_STEEPNESS

__all__ = ["IMPOSSIBLE_STEEPNESS", "read"]
