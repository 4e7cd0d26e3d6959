"""Splits an order's time into its work and the reasons why it waits."""
