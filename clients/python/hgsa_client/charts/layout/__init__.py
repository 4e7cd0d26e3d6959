"""Lanes, pauses, labels and folded time, worked out once for both the page and the SVG."""

from hgsa_client.charts.layout.whole import Layout

__all__ = ["Layout"]
