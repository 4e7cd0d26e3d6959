"""What a plan remembers, and a `Problem` message with what a replan has learnt."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

from hgsa.v1 import problem_pb2, scheduler_pb2
from hgsa_messages.findings import write_objective
from hgsa_messages.problems import optional, read_objective, read_orders
from hgsa_messages.ticks import counts_alike, memory_for
from hgsa_shop.model.pacing import Checkpoint, paced, unchecked
from hgsa_shop.model.problem import Downtime, Machine, Operation, Problem, Resource
from hgsa_shop.replanning.memory import LateStart, Memory, Redo, Stop, first_memory, recalled


def read_memory(message: scheduler_pb2.PlanMemory, checkpoint: Checkpoint = unchecked) -> Memory:
    return Memory(
        optional(message, "now"),
        list(map(read_stop, paced(message.stops, checkpoint))),
        [Redo(it.product_id, it.operation_id, it.at, it.report) for it in message.redone],
        read_objective(message.objective),
        [LateStart(it.product_id, it.operation_id, it.fixed_start) for it in message.late_starts],
    )


def write_memory(memory: Memory, checkpoint: Checkpoint = unchecked) -> scheduler_pb2.PlanMemory:
    return scheduler_pb2.PlanMemory(
        now=memory.now,
        stops=map(write_stop, paced(memory.stops, checkpoint)),
        redone=[scheduler_pb2.Redo(**it._asdict()) for it in memory.redone],
        objective=write_objective(memory.objective),
        late_starts=map(write_late_start, memory.late_starts),
    )


def write_late_start(start: LateStart) -> scheduler_pb2.LateStart:
    return scheduler_pb2.LateStart(**start._asdict())


def read_stop(message: scheduler_pb2.Stop) -> Stop:
    return Stop(message.machine_id, message.start, message.end, optional(message, "repaired"))


def write_stop(stop: Stop) -> scheduler_pb2.Stop:
    machine_id, start, end, repaired = stop
    return scheduler_pb2.Stop(machine_id=machine_id, start=start, end=end, repaired=repaired)


def remembering(problem: problem_pb2.Problem, result: scheduler_pb2.Result) -> scheduler_pb2.Result:
    """A result that remembers nothing gets the memory of a first plan."""
    if result.HasField("memory") or not counts_alike(problem, result):
        return result
    memory = write_memory(first_memory(_outline(problem)))
    copy = scheduler_pb2.Result(memory=memory if memory.ListFields() else None)
    copy.MergeFrom(result)
    return copy


def as_planned(problem: problem_pb2.Problem, result: scheduler_pb2.Result) -> problem_pb2.Problem:
    """A copy of the problem with the stops and the objective that the result remembers."""
    before = _outline(problem)
    memory = result.memory if counts_alike(problem, result) else memory_for(problem, result)
    return restated(problem, before, recalled(before, read_memory(memory)))


def restated(message: problem_pb2.Problem, before: Problem, after: Problem) -> problem_pb2.Problem:
    """A copy of the message that `before` was read from, with what a replan has changed."""
    copy = deepcopy(message)
    copy.earliest_start, copy.objective = after.earliest_start, write_objective(after.objective)
    for target, old, new in zip(copy.machines, before.machines, after.machines, strict=True):
        if new is not old:
            _restate_machine(target, new)
    for person, stated, known in zip(
        copy.resources, before.resources, after.resources, strict=True
    ):
        if known is not stated:
            _restate_downtime(person, known.downtime)
    for product, was, now in zip(copy.products, before.products, after.products, strict=True):
        for index, operation in enumerate(now.operations):
            if operation is not was.operations[index]:
                _restate_operation(product.operations[index], operation)
    return copy


def _restate_downtime(
    message: problem_pb2.Machine | problem_pb2.Resource, downtime: Sequence[Downtime]
) -> None:
    del message.downtime[:]
    for stop in downtime:
        message.downtime.add(start=stop.start, end=stop.end)


def _restate_machine(message: problem_pb2.Machine, machine: Machine) -> None:
    _restate_downtime(message, machine.downtime)
    if begun := machine.changeover_under_way:
        message.changeover_under_way.to_family = begun.to_family
        message.changeover_under_way.remaining = begun.remaining


def _restate_operation(message: problem_pb2.Operation, operation: Operation) -> None:
    message.machine_id, message.duration = operation.machine_id, operation.duration or 0
    message.ClearField("actual")
    message.ClearField("fixed_start")
    if not operation.alternatives:
        there = (it.needs for it in message.alternatives if it.machine_id == message.machine_id)
        if needs := list(next(there, ())):
            del message.needs[:]
            message.needs.extend(needs)
        message.ClearField("alternatives")
    if operation.fixed_start is not None:
        message.fixed_start = operation.fixed_start
    if it := operation.actual:
        message.actual.CopyFrom(
            problem_pb2.Actual(
                machine_id=it.machine_id,
                start=it.start,
                end=it.end,
                remaining=it.remaining,
                resource_ids=it.resource_ids,
            )
        )


def _outline(message: problem_pb2.Problem) -> Problem:
    """Only what a memory is about, which is quick however many operations there are."""

    def stops(worker: problem_pb2.Machine | problem_pb2.Resource) -> list[Downtime]:
        return [Downtime(stop.start, stop.end) for stop in worker.downtime]

    return replace(
        read_orders(message),
        machines=[Machine(it.id, stops(it)) for it in message.machines],
        resources=[Resource(it.id, downtime=stops(it)) for it in message.resources],
        earliest_start=message.earliest_start,
    )
