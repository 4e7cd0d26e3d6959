"""The server as an operator runs it: its settings, and what it starts around a replica."""
