"""How long a machine takes to change from one family to another."""

from hgsa.v1.problem_pb2 import Machine

_HALFWAY = " (changing over)"


def halfway_from(family: str) -> str:
    """What a replan calls the state of a machine whose changeover is under way."""
    return family + _HALFWAY


def shown(family: str) -> str:
    """As the planner knows it."""
    return family.removesuffix(_HALFWAY)


class Changeovers:
    """One machine's rules. The empty family is an operation that has none, and "any" in a rule."""

    def __init__(self, machine: Machine) -> None:
        self._initial = machine.initial_family
        self._rules = {
            (rule.from_family, rule.to_family): rule.duration for rule in machine.changeovers
        }

    def between(self, before: str | None, after: str) -> int:
        """In working ticks. `before` is None for the machine's first operation."""
        if before is None and not (before := self._initial):
            return 0
        pairs = [(before, after)] * bool(before and after)
        if before != after:
            pairs += [("", after)] * bool(after) + [(before, "")] * bool(before) + [("", "")]
        return next((self._rules[pair] for pair in pairs if pair in self._rules), 0)
