"""The work of `Check`, `Explain` and `Compare`, which need no search."""
