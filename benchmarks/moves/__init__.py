"""Annealing moves a second, side by side with another release."""
