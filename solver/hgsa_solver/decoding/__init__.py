"""From chromosomes to schedules (paper 3.4)."""
