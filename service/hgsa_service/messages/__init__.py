"""Admits a request within the limits, and checks and describes what goes back."""
