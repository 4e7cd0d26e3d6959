"""The problem and its schedules as the arrays that kernels read."""
