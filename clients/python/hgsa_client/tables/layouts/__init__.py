"""Routings that do not have a row for each operation, turned into ones that do."""
