"""The text formats of the literature: OR-Library's, Taillard's, and flexible job shop (.fjs).

Each has a line that counts the jobs and the machines, and then lines of numbers.
"""

from collections.abc import Callable
from typing import NamedTuple

from hgsa.v1.problem_pb2 import Machine, Problem
from hgsa_client.errors import InputError
from hgsa_client.formats.number_lines import Counted, NumberLine, counted_lines

Choice = tuple[int, int]  # a machine's number, and the duration there
Job = list[list[Choice]]


class Parsed(NamedTuple):
    problem: Problem
    notes: tuple[str, ...] = ()


def has_flexible_header(text: str) -> bool:
    """Only .fjs has just a third number there: the mean count of machines for an operation."""
    counted = counted_lines(text)
    return counted is not None and counted.more == 1


def has_the_shape(text: str) -> bool:
    """Whether the lines are as many as a job shop's first line says, whatever words it has."""
    counted = counted_lines(text)
    if counted is None or not counted.lines:
        return False
    return (
        len(counted.lines) in (counted.jobs, 2 * counted.jobs, counted.machines) or counted.more > 2
    )


def parse_job_shop(text: str, no_wait: bool) -> Parsed:
    counted = _counted(text)
    jobs, machines, lines = counted.jobs, counted.machines, counted.lines
    widths = {len(line.text.split()) for line in lines}
    if widths == {machines} and len(lines) == 2 * jobs:
        return _times_and_machines(counted, no_wait)
    by_machine = (len(lines), widths) == (machines, {jobs}) and lines[0].label != "j"
    if by_machine or (len(lines), widths) == (jobs, {machines}):
        rows = [_numbers(line) for line in lines]
        times = list(zip(*rows, strict=True)) if by_machine else rows
        steps = [[[choice] for choice in enumerate(job, start=1)] for job in times]
        kind = "machine" if by_machine else "job"
        note = f"Read as a flow shop, with a line of times for each {kind}."
        return Parsed(_problem(steps, set(range(1, machines + 1)), no_wait), (note,))
    return Parsed(_parse(counted, _job_shop_job, no_wait))


def parse_flexible_job_shop(text: str, no_wait: bool) -> Parsed:
    return Parsed(_parse(_counted(text), _flexible_job, no_wait))


def _times_and_machines(counted: Counted, no_wait: bool) -> Parsed:
    """Taillard's two matrices, of which the times come first unless a label says otherwise."""
    times, routes = counted.lines[: counted.jobs], counted.lines[counted.jobs :]
    if "time" in routes[0].section and "time" not in times[0].section:
        times, routes = routes, times
    paired = [
        route._replace(
            text=" ".join(map(" ".join, zip(route.text.split(), time.text.split(), strict=True)))
        )
        for route, time in zip(routes, times, strict=True)
    ]
    for line in times:
        _numbers(line)
    note = (
        f"Read as a job shop, with its times from line {times[0].number} "
        f"and its machines from line {routes[0].number}."
    )
    return Parsed(_parse(counted._replace(lines=paired, more=0), _job_shop_job, no_wait), (note,))


def _numbers(line: NumberLine) -> list[int]:
    try:
        return line.numbers()
    except InputError as error:
        raise InputError(f"line {line.number}: {error}") from None


def _job_shop_job(numbers: list[int], machines: int) -> Job:
    if len(numbers) != 2 * machines:
        raise InputError(
            f"there are {len(numbers)} numbers, but {machines} pairs of machine and duration "
            f"make {2 * machines}. For a flexible job shop, give --format fjs"
        )
    return [[choice] for choice in _pairs(numbers)]


def _flexible_job(numbers: list[int], _machines: int) -> Job:
    job: Job = []
    at = 1
    while len(job) < numbers[0]:
        if at == len(numbers) or (end := at + 1 + 2 * numbers[at]) > len(numbers):
            raise InputError(f"the line ends inside operation {len(job) + 1} of {numbers[0]}")
        if not numbers[at]:
            raise InputError(f"operation {len(job) + 1} has no machine")
        job.append(_pairs(numbers[at + 1 : end]))
        at = end
    if at < len(numbers):
        raise InputError(f"numbers are left over after the last of {numbers[0]} operations")
    return job


def _parse(counted: Counted, read_job: Callable[[list[int], int], Job], no_wait: bool) -> Problem:
    machines, lines = counted.machines, _job_lines(counted)
    jobs: list[Job] = []
    used: set[int] = set()
    for line in lines:
        try:
            job = read_job(line.numbers(), machines)
            used.update(machine for choices in job for machine, _ in choices)
            _check_machine_numbers(used, machines)
        except InputError as error:
            raise InputError(f"line {line.number} (job J{len(jobs) + 1}): {error}") from None
        jobs.append(job)
    return _problem(jobs, used, no_wait)


def _counted(text: str) -> Counted:
    if counted := counted_lines(text):
        return counted
    raise InputError(
        "no line gives the number of jobs and of machines, as a job-shop file starts. "
        "If this is another kind of file, say which with --format"
    )


def _job_lines(counted: Counted) -> list[NumberLine]:
    lines, announced = counted.lines, f"line {counted.at} announces {counted.jobs} jobs"
    if len(lines) < counted.jobs and counted.more < 3:
        raise InputError(f"{announced}, but the file ends after {len(lines)}")
    if counted.more > 2 and len(lines) != counted.jobs:
        raise InputError(
            f"{announced} on {counted.machines} machines, but the {len(lines)} lines below it are "
            "not one of Taillard's problems. If the file has several, give each its own"
        )
    if len(lines) > counted.jobs:
        raise InputError(
            f"{announced}, but the file goes on at line {lines[counted.jobs].number}. "
            "A file holds one problem, with one line for each job"
        )
    return lines


def _pairs(numbers: list[int]) -> list[Choice]:
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def _check_machine_numbers(used: set[int], machines: int) -> None:
    """Files in circulation count machines from 0 or from 1."""
    first = 0 if 0 in used else 1
    if used and max(used) >= first + machines:
        raise InputError(f"there is no machine {max(used)} among {machines} counted from {first}")


def _problem(jobs: list[Job], machines: set[int], no_wait: bool) -> Problem:
    problem = Problem(machines=[Machine(id=f"M{machine}") for machine in sorted(machines)])
    for number, job in enumerate(jobs, start=1):
        product = problem.products.add(id=f"J{number}")
        for step, choices in enumerate(job, start=1):
            (machine, duration), *others = choices
            product.operations.add(
                id=str(step),
                machine_id=f"M{machine}",
                duration=duration,
                predecessor_ids=[str(step - 1)] if step > 1 else [],
                alternatives=[{"machine_id": f"M{m}", "duration": d} for m, d in others],
            )
        if no_wait and len(job) > 1:
            product.zero_wait_groups.add(operation_ids=[step.id for step in product.operations])
    return problem
