"""What the commands about stored solves share: the id, the state, and the exit code."""

from collections.abc import Iterable
from datetime import UTC
from typing import Annotated

import typer
from google.protobuf.timestamp_pb2 import Timestamp

from hgsa.v1 import scheduler_pb2 as pb
from hgsa_client.cli.flags.outputs import Outputs
from hgsa_client.cli.printing.summary import entry, problem_line, stop_line
from hgsa_client.cli.printing.terminal import say, warn
from hgsa_client.cli.reporting import report
from hgsa_client.client import Client
from hgsa_client.errors import HgsaError
from hgsa_client.formats import LoadedProblem
from hgsa_client.text.wording import failure_sentence, one_line, state_word
from hgsa_client.ticks import Clock, in_clock

NOT_ENDED = 3  # an exit code of its own, so that no script takes such a plan for the last

SolveId = Annotated[str, typer.Argument(metavar="ID", help="What hgsa submit printed.")]


def local_time(moment: Timestamp) -> str:
    return f"{moment.ToDatetime(UTC).astimezone():%Y-%m-%d %H:%M:%S}"


def state_line(found: pb.GetSolveResponse) -> str:
    solve, has_plan = found.solve, found.HasField("result")
    word = state_word(solve.state)
    if solve.HasField("end_time"):
        text = f"{word} at {local_time(solve.end_time)}, kept until {local_time(solve.expire_time)}"
        plan = "it keeps the best plan that it had" if has_plan else "it has no plan"
    else:
        text = f"{word}, submitted at {local_time(solve.submit_time)}"
        plan = "this is only the best plan so far" if has_plan else "it has no plan yet"
    return entry("State", text if solve.state == pb.SOLVE_STATE_DONE else f"{text}; {plan}")


def conclude(
    client: Client, solve_id: str, outputs: Outputs, history: Iterable[pb.Progress] = ()
) -> None:
    """Report the solve as it stands. Only one that is done returns."""
    found = client.get(solve_id, with_request=True)
    problem, is_done = found.request.problem, found.state == pb.SOLVE_STATE_DONE
    loaded = LoadedProblem(problem, Clock.of(problem))
    if found.HasField("result"):
        ending = [*[stop_line(found.result)] * is_done, state_line(found)]
        report(loaded, found.request, found.result, ending, outputs, history, client)
    else:
        say(problem_line(problem), state_line(found))
        if outputs.output or outputs.gantt:
            warn("No file was written.")
    if found.state == pb.SOLVE_STATE_FAILED:
        cause = one_line(in_clock(found.solve.failure.message, loaded.clock))
        raise HgsaError(failure_sentence(cause))
    if not is_done:
        raise typer.Exit(NOT_ENDED)
