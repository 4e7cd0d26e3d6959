"""Restates a problem in shorter ticks, which loses nothing."""

from fractions import Fraction

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.ticks.clock import NANOSECOND, Clock
from hgsa_client.ticks.units import common_tick


def finer(problem: Problem, tick: Fraction) -> Problem:
    """A copy whose ticks divide both the problem's own and `tick` seconds."""
    own = Clock.of(problem).tick
    if own is None:
        raise InputError("the problem has no time_unit, so its ticks cannot be converted")
    common = common_tick(own, tick)
    copy = Problem()
    copy.CopyFrom(problem)
    if common != own:
        try:
            _multiply_times(copy, int(own / common))
        except ValueError:
            raise InputError(f"the problem's times overflow in ticks of {common} s") from None
        copy.time_unit.FromNanoseconds(int(common / NANOSECOND))
    return copy


def _multiply_times(problem: Problem, factor: int) -> None:
    problem.earliest_start *= factor
    for machine in problem.machines:
        for downtime in machine.downtime:
            downtime.start *= factor
            downtime.end *= factor
    for product in problem.products:
        product.release_time *= factor
        for operation in product.operations:
            if operation.HasField("duration"):
                operation.duration *= factor
            if operation.HasField("fixed_start"):
                operation.fixed_start *= factor
            for alternative in operation.alternatives:
                if alternative.HasField("duration"):
                    alternative.duration *= factor
