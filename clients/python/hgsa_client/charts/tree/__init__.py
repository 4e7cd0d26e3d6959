"""A drawing of each product's operation tree, with its 0-wait groups and its links."""
