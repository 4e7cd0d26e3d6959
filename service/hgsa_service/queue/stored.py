"""What callers can see of stored solves, and do to them."""

import re

from google.rpc import status_pb2
from psycopg.rows import DictRow

from hgsa.v1 import scheduler_pb2 as pb
from hgsa_service import refusals
from hgsa_service.policy import Policy
from hgsa_service.queue.database import Connection, Database, rows
from hgsa_shop.model.faults import fault

_ID = re.compile(r"[0-9a-f]{48}")
_PAGE_TOKEN = re.compile(r"[0-9a-f]{1,15}")
_USUAL_PAGE, _LONGEST_PAGE = 50, 1000
_FACTS = "id, place, name, request_id, state, figures, failure, submitted, started, ended, expires"
_TIMES = {
    "submitted": "submit_time",
    "started": "start_time",
    "ended": "end_time",
    "expires": "expire_time",
}
_UNEXPIRED = "(expires IS NULL OR expires > now())"
ENDING = "ended = now(), expires = now() + make_interval(secs => %(keep_seconds)s)"


async def find(database: Database, solve_id: str, *large_columns: str) -> DictRow:
    columns = ", ".join([_FACTS, *large_columns])
    query = f"SELECT {columns} FROM solves WHERE id = %(id)s AND {_UNEXPIRED}"
    return _sole(await database.rows(query, {"id": _checked(solve_id)}))


def describe(row: DictRow) -> pb.StoredSolve:
    solve = pb.StoredSolve(
        solve_id=row["id"],
        state=pb.SolveState.Value(f"SOLVE_STATE_{row['state'].upper()}"),
        name=row["name"].decode(),
        request_id=row["request_id"],
    )
    for column, field in _TIMES.items():
        if row[column]:
            getattr(solve, field).FromDatetime(row[column])
    if row["figures"] is not None:
        solve.progress.ParseFromString(row["figures"])
    if row["failure"]:
        status = status_pb2.Status.FromString(row["failure"])
        solve.failure.code, solve.failure.message = status.code, status.message
    return solve


def best_of(row: DictRow) -> pb.Result | None:
    if row["best"] is None:
        return None
    result = pb.Result.FromString(row["best"])
    if row["state"] == "done" and not result.stop_reason:  # it was stopped between two runs
        result.stop_reason = pb.STOP_REASON_STOPPED
    return result


async def page_of(database: Database, request: pb.ListSolvesRequest) -> pb.ListSolvesResponse:
    if request.page_size < 0:
        raise fault("page_size", "page_size must be 0 or more")
    if request.page_token and not _PAGE_TOKEN.fullmatch(request.page_token):
        raise fault("page_token", "page_token is no next_page_token of ours")
    size = min(request.page_size or _USUAL_PAGE, _LONGEST_PAGE)
    found = await database.rows(
        f"SELECT {_FACTS} FROM solves WHERE place < %(before)s AND {_UNEXPIRED} "
        "ORDER BY place DESC LIMIT %(most)s",
        {"before": int(request.page_token or "f" * 15, 16), "most": size + 1},
    )
    return pb.ListSolvesResponse(
        solves=map(describe, found[:size]),
        next_page_token=f"{found[size - 1]['place']:x}" if len(found) > size else "",
    )


async def stop(database: Database, policy: Policy, solve_id: str) -> None:
    """A running solve sees the flag when it next saves."""
    query = f"UPDATE solves SET is_stopping = true WHERE id = %(id)s AND {_UNEXPIRED} RETURNING id"
    async with database.transaction() as connection:
        _sole(await rows(connection, query, {"id": _checked(solve_id)}))
        for row in await end_if_stopped(connection, policy, solve_id):
            await _withdraw(database, connection, row)


async def end_if_stopped(connection: Connection, policy: Policy, solve_id: str) -> list[DictRow]:
    """For a solve that no replica is running."""
    query = f"""
        UPDATE solves SET {ENDING},
            state = CASE WHEN best IS NULL THEN 'failed' ELSE 'done' END,
            failure = CASE WHEN best IS NULL THEN %(failure)b END
        WHERE id = %(id)s AND state = 'queued' AND is_stopping RETURNING job_id
    """
    failure = refusals.stopped_with_no_plan().status
    values = {"id": solve_id, "keep_seconds": policy.keep_solves, "failure": failure}
    return await rows(connection, query, values)


async def delete(database: Database, solve_id: str) -> None:
    """A running solve ends when it next tries to save."""
    query = f"DELETE FROM solves WHERE id = %(id)s AND {_UNEXPIRED} RETURNING job_id"
    async with database.transaction() as connection:
        row = _sole(await rows(connection, query, {"id": _checked(solve_id)}))
        await _withdraw(database, connection, row)


async def _withdraw(database: Database, connection: Connection, row: DictRow) -> None:
    await database.jobs.cancel_job_by_id_async(
        row["job_id"], delete_job=True, connection=connection
    )


def _checked(solve_id: str) -> str:
    if not _ID.fullmatch(solve_id):
        raise refusals.unknown_solve()
    return solve_id


def _sole(found: list[DictRow]) -> DictRow:
    if not found:
        raise refusals.unknown_solve()
    return found[0]
