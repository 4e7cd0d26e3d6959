"""The cells of a table's fields become ids, times and lists, or questions."""
