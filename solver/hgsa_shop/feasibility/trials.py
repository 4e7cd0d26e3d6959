"""Limits the work that a search may do."""

from hgsa_shop.model.pacing import Checkpoint

_STEPS_PER_CHECKPOINT = 4096
_FREE_STEPS_PER_OPERATION = 200


class OutOfTrialsError(Exception):
    """The search reached its limit with no answer."""


class Trials:
    """One allowance for many searches. Each also has some free steps, so size alone never fails."""

    def __init__(self, allowance: int, checkpoint: Checkpoint) -> None:
        self._shared, self._free = allowance, 0
        self.checkpoint, self._since_checkpoint = checkpoint, 0

    def begin(self, operations: int) -> None:
        self._free = _FREE_STEPS_PER_OPERATION * operations

    def spend(self, steps: int, *, free: bool = False) -> None:
        self._since_checkpoint += steps
        if self._since_checkpoint > _STEPS_PER_CHECKPOINT:
            self._since_checkpoint = 0
            self.checkpoint()
        self._free -= 0 if free else steps
        if self._free < 0:
            self._shared, self._free = self._shared + self._free, 0
            if self._shared < 0:
                raise OutOfTrialsError
