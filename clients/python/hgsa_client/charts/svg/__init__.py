"""The Gantt chart as a still picture, for reports and print."""

from hgsa_client.charts.svg.document import gantt_svg

__all__ = ["gantt_svg"]
