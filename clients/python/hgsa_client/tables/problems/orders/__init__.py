"""Which orders are to be planned, and what is asked of each."""
