"""When can this run on this machine, and when does it end? `modes.py` answers for every kernel."""
