"""Questions about what was not read, and about what cannot be as it was read."""
