"""Gives the operations of a `Problem` their needs, in which a post stands for its people."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from hgsa.v1 import problem_pb2 as pb
from hgsa_client.tables.fields.ids import likeness
from hgsa_client.tables.fields.need_cells import StatedNeed
from hgsa_client.tables.problems.routing import Step
from hgsa_client.tables.shop.machines import MachinePace
from hgsa_client.tables.shop.resources import StatedResources


def setups_of(step: Step, paces: Mapping[str, MachinePace], *, overlaps: bool) -> list[Fraction]:
    """The first part of the step on each machine, if anything depends on it."""
    if step.setup_part is not None:
        return [step.setup_part]
    if not (overlaps or any(it.setup_only for needs in step.needs.values() for it in needs)):
        return []
    own = ((work.setup, paces.get(machine, MachinePace())) for machine, work in step.work.items())
    return [setup / (pace.efficiency or 1) + (pace.setup or 0) for setup, pace in own]


class NeedWriter:
    def __init__(self, resources: StatedResources, *, is_exact: bool) -> None:
        """With `is_exact`, the table states the needs as the problem is to have them."""
        self._resources, self.is_exact = resources, is_exact
        self._posts = {it.id: it.post for it in resources.by_id.values() if it.post}
        self._names = {likeness(it): self._posts.get(it, it) for it in resources.by_id}
        self._messages: dict[tuple[tuple[StatedNeed, ...], bool, bool], list[pb.Need]] = {}

    def add_to(self, operation: pb.Operation, step: Step, setups: list[int]) -> None:
        """An operation has one setup for all its machines: the longest that leaves each a run."""
        shortest = min([operation.duration, *(it.duration for it in operation.alternatives)])
        if not (shortest or self.is_exact):
            return  # a milestone holds nothing
        fitting = [it for it in setups if it < shortest or self.is_exact]
        operation.setup_duration = max(fitting, default=0)
        form = any(setups) or self.is_exact, bool(fitting) or self.is_exact
        own = step.needs.get(operation.machine_id, ())
        operation.needs.extend(self._needs(own, *form))
        for alternative in operation.alternatives:
            needs = step.needs.get(alternative.machine_id, ())
            if needs != own or self.is_exact:
                alternative.needs.extend(self._needs(needs, *form))

    def _needs(
        self, needs: tuple[StatedNeed, ...], has_setup: bool, has_run: bool
    ) -> list[pb.Need]:
        if (key := (needs, has_setup, has_run)) not in self._messages:
            self._messages[key] = [
                pb.Need(
                    resource_ids=dict.fromkeys(self._posts.get(it, it) for it in need.ids),
                    amount=need.amount,
                    setup_only=need.setup_only and has_run,
                )
                for need in needs
                if has_setup or not need.setup_only
            ]
        return self._messages[key]

    def add_actual(self, operation: pb.Operation, names: Sequence[str]) -> None:
        """Those who are booked on it. A need that none of them meets gets its first choice."""
        if self.is_exact:
            operation.actual.resource_ids.extend(names)
            return
        machine = operation.actual.machine_id
        own = (it.needs for it in operation.alternatives if it.machine_id == machine and it.needs)
        needs: Iterable[pb.Need] = next(own, operation.needs)
        left = [self._names.get(likeness(it), it) for it in names]
        chosen = []
        for need in needs:
            chosen.append(
                next((it for it in left if it in need.resource_ids), need.resource_ids[0])
            )
            if chosen[-1] in left:
                left.remove(chosen[-1])
        if len(left) < len(names):
            operation.actual.resource_ids.extend(chosen)
