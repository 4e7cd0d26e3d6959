"""Measurements of the solver and the service. Run each as `python -m benchmarks.NAME`."""
