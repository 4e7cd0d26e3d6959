"""How long a step takes, and how much of its lot goes together."""
