"""Pictures of problems and plans: the Gantt chart, and the products' operation trees."""

from hgsa_client.charts.history import History
from hgsa_client.charts.html import gantt_html
from hgsa_client.charts.svg.document import gantt_svg
from hgsa_client.charts.tree.document import tree_svg

__all__ = ["History", "gantt_html", "gantt_svg", "tree_svg"]
