"""One solve, from its request to its stream."""
