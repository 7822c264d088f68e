"""Rows and column headings to rates, for every reader."""
