"""The few lines that a command ends with."""

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.ticks import Clock
from hgsa_client.wording import counted, gap, stop_sentence


def problem_line(problem: Problem) -> str:
    sizes = {
        "product": len(problem.products),
        "operation": sum(len(product.operations) for product in problem.products),
        "machine": len(problem.machines),
        "0-wait group": sum(len(product.zero_wait_groups) for product in problem.products),
    }
    name = f"{' '.join(problem.name.split())}: " if problem.name else ""
    return f"Problem   {name}{', '.join(counted(n, noun) for noun, n in sizes.items() if n)}"


def makespan_line(makespan: int, lower_bound: int, clock: Clock) -> str:
    ending = f", ending {clock.format_time(makespan)}" if clock.origin else ""
    quality = (
        "proven optimal"
        if makespan == lower_bound
        else f"lower bound {clock.format_duration(lower_bound)}, gap {gap(makespan, lower_bound)}"
    )
    return f"Makespan  {clock.format_duration(makespan)}{ending} ({quality})"


def result_lines(result: Result, clock: Clock) -> list[str]:
    seconds = result.elapsed.ToTimedelta().total_seconds()
    return [
        makespan_line(result.makespan, result.lower_bound, clock),
        f"Stopped   {stop_sentence(result)} "
        f"(generation {result.generations:,}, {seconds:.2f} s, seed {result.seed})",
    ]
