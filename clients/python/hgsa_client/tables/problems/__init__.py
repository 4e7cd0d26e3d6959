"""Rows of fields become a `Problem`."""
