"""How work follows other work: the order of steps, waits, 0-wait groups and links of orders."""
