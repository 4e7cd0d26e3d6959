"""Lanes, pauses, labels and folded time, worked out once for both the page and the SVG."""
