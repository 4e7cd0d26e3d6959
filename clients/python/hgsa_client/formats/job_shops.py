"""The two text formats of the job-shop literature: OR-Library, and flexible job shop (.fjs).

Both have a line that counts the jobs and the machines, then a line of numbers for each job.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from hgsa.v1.problem_pb2 import Machine, Problem
from hgsa_client.errors import InputError

_HEADER = re.compile(r"([0-9]{1,9})\s+([0-9]{1,9})(\s+[0-9]+([.,][0-9]+)?)?")
_DECORATION = re.compile(r"[-+=*\s]*|\+* *EOF *\+*")
_NUMBER = re.compile(r"[0-9]{1,18}")

Choice = tuple[int, int]  # a machine's number, and the duration there
Job = list[list[Choice]]


class _Line(NamedTuple):
    number: int
    text: str


def has_flexible_header(text: str) -> bool:
    """Only .fjs has a third number there: the mean count of machines for an operation."""
    headers = (_HEADER.fullmatch(line.text) for line in _lines(text))
    return next((bool(header[3]) for header in headers if header), False)


def parse_job_shop(text: str, no_wait: bool) -> Problem:
    return _parse(text, _job_shop_job, no_wait)


def parse_flexible_job_shop(text: str, no_wait: bool) -> Problem:
    return _parse(text, _flexible_job, no_wait)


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


def _parse(text: str, read_job: Callable[[list[int], int], Job], no_wait: bool) -> Problem:
    machines, lines = _job_lines(_lines(text))
    jobs: list[Job] = []
    used: set[int] = set()
    for line in lines:
        try:
            job = read_job(_numbers(line.text), machines)
            used.update(machine for choices in job for machine, _ in choices)
            _check_machine_numbers(used, machines)
        except InputError as error:
            raise InputError(f"line {line.number} (job J{len(jobs) + 1}): {error}") from None
        jobs.append(job)
    return _problem(jobs, used, no_wait)


def _lines(text: str) -> list[_Line]:
    lines = (
        _Line(number, line.partition("#")[0].strip())
        for number, line in enumerate(text.split("\n"), start=1)
    )
    return [line for line in lines if not _DECORATION.fullmatch(line.text)]


def _job_lines(lines: list[_Line]) -> tuple[int, list[_Line]]:
    """Skip the title, which is any lines with words in them, and hold the rest to the header."""
    at = next((i for i, line in enumerate(lines) if not re.search(r"[^\W\d]", line.text)), None)
    if at is None or not (header := _HEADER.fullmatch(lines[at].text)):
        raise InputError(
            "no line gives the number of jobs and of machines, as a job-shop file starts. "
            "If this is another kind of file, say which with --format"
        )
    jobs, rest = int(header[1]), lines[at + 1 :]
    announced = f"line {lines[at].number} announces {jobs} jobs"
    if len(rest) < jobs:
        raise InputError(f"{announced}, but the file ends after {len(rest)}")
    if len(rest) > jobs:
        raise InputError(
            f"{announced}, but the file goes on at line {rest[jobs].number}. "
            "A file holds one problem, with one line for each job"
        )
    return int(header[2]), rest


def _numbers(text: str) -> list[int]:
    words = text.split()
    if wrong := next((word for word in words if not _NUMBER.fullmatch(word)), None):
        raise InputError(f"{wrong[:40]!r} is not a whole number from 0 up, of at most 18 digits")
    return [int(word) for word in words]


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
