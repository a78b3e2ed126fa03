"""The correction for the luck of one wave train."""
