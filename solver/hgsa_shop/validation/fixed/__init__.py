"""Work with a fixed start: refused if it contradicts itself, and moved if facts are in its way."""
