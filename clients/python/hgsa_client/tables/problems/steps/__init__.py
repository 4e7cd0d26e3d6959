"""A routing's rows become products and their steps, each with its machines."""
