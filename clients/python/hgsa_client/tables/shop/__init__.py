"""The tables beside the routing that describe machines: capacity, shifts, changeovers, downtime."""
