"""The release-and-repair move: free some operations, and search for a place for them again."""
