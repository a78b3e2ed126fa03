"""The air gap at one point, by the methods of Sweetman."""
