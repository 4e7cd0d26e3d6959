"""The third stage: rows of fields become a `Problem`."""
