"""Which sheet or file holds which table, and which of its rows and columns count."""
