"""Values that no schedule can beat, found with no search."""
