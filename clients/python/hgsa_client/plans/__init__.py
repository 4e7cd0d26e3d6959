"""A problem and a schedule as numbered columns, for whatever explains or draws them."""

from hgsa_client.plans.plan import Plan
from hgsa_client.plans.shop import Link, Shop

__all__ = ["Link", "Plan", "Shop"]
