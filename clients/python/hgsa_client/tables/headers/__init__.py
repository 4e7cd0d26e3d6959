"""A sheet's header row is found, and each of its columns is given a field."""
