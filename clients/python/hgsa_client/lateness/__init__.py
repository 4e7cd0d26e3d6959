"""Where each order's time goes, and so why it is late."""

from hgsa_client.lateness.explaining import explain_orders
from hgsa_client.lateness.report import MachineWait, OrderReport, TimeSplit

__all__ = ["MachineWait", "OrderReport", "TimeSplit", "explain_orders"]
