"""The flags by which a replan is told what no table says."""

from dataclasses import dataclass
from typing import Annotated, Any

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.cli.flags.declaring import repeated
from hgsa_client.errors import InputError
from hgsa_shop.model.schedule import OperationKey


@dataclass(frozen=True, kw_only=True)
class NewsFlags:
    redo: Annotated[
        list[str] | None,
        repeated("PRODUCT/OPERATION", "Started work that is lost and must be done again."),
    ] = None
    repaired: Annotated[
        list[str] | None,
        repeated("MACHINE", "It works again from now, though its stop was to last longer."),
    ] = None
    called_off: Annotated[
        list[str] | None,
        repeated("MACHINE", "Forget its stops to come, where only the old plan has them."),
    ] = None

    def arguments(self, problem: Problem) -> dict[str, Any]:
        """For `replan_message`."""
        return {
            "redo": [_operation(name, problem) for name in self.redo or ()],
            "repaired": set(self.repaired or ()),
            "called_off": set(self.called_off or ()),
        }


def _operation(name: str, problem: Problem) -> OperationKey:
    """Ids may hold slashes themselves, so match whole names rather than split one."""
    matches = [
        (product.id, operation.id)
        for product in problem.products
        if name.startswith(product.id)
        for operation in product.operations
        if name == f"{product.id}/{operation.id}"
    ]
    if len(matches) != 1:
        raise InputError(
            f"--redo {name!r} must name one PRODUCT/OPERATION of the problem, "
            f"and it names {len(matches) or 'none'}"
        )
    return matches[0]
