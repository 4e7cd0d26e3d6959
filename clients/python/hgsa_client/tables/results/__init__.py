"""A `Result` as a table, and back."""
