"""How the steps of a routing follow one another: their order, their waits and 0-wait groups."""
