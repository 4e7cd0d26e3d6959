"""Plans again from a moment in an earlier plan, keeping the work that has started."""

from hgsa_client.replanning.replan import Replan
from hgsa_client.replanning.replanned import Replanned

__all__ = ["Replan", "Replanned"]
