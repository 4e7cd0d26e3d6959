"""Translates between a validated instance and the shop and plans of the kernels."""
