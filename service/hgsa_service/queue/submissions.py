"""Checks a submitted solve as `Solve` would, and puts it in the queue."""

import hashlib
import secrets
from dataclasses import asdict, dataclass

from hgsa.v1.scheduler_pb2 import SolveRequest, SubmitSolveRequest
from hgsa_service import refusals
from hgsa_service.messages.faults import over_limit
from hgsa_service.messages.requests import parse_request, unparsed_fields
from hgsa_service.messages.search_options import read_options, refuse_oversized_population
from hgsa_service.messages.task import Task
from hgsa_service.policy import Policy
from hgsa_service.queue.database import Database, rows
from hgsa_shop.model.pacing import Checkpoint

JOB = "solve"
_MAX_KEY_BYTES = 256

# A caller's solves take turns one after another, from the turn that the queue has now reached.
_STANDING = """
    SELECT count(*) AS solves, coalesce(sum(size), 0) AS bytes, greatest(
        max(turn) FILTER (WHERE started IS NULL) + 1,
        (SELECT min(turn) FROM solves WHERE started IS NULL AND ended IS NULL),
        0
    ) AS turn
    FROM solves WHERE caller = %(caller)s AND ended IS NULL
"""
_WITH_THIS_KEY = "FROM solves WHERE caller = %(caller)s AND key_digest = %(key_digest)s"
_INSERT = """
    INSERT INTO solves
        (id, caller, key_digest, request_digest, request, size, name, request_id, turn, job_id)
    VALUES (%(id)s, %(caller)s, %(key_digest)s, %(request_digest)s, %(request)b, %(size)s,
        %(name)s, %(request_id)s, %(turn)s, %(job_id)s)
"""


@dataclass(frozen=True)
class Submission:
    request: bytes
    request_digest: bytes
    key_digest: bytes | None
    name: bytes


def admit(data: bytes, policy: Policy, checkpoint: Checkpoint) -> Submission:
    """Runs on a thread."""
    fields = unparsed_fields(SubmitSolveRequest, data, checkpoint)
    key = b"".join(fields["idempotency_key"][-1:])
    if len(key) > _MAX_KEY_BYTES:
        subject = f"idempotency_key has {len(key):,} bytes"
        raise over_limit("idempotency_key", subject, _MAX_KEY_BYTES, "fixed")
    request = parse_request(SolveRequest, b"".join(fields["request"]), policy.limits, checkpoint)
    options = read_options(request, policy)
    operations = len(Task(request, policy, checkpoint).instance.operation_ids)
    refuse_oversized_population(options.parameters, operations, policy)
    saved = request.SerializeToString(deterministic=True)  # a retry may order its fields otherwise
    if len(saved) > policy.max_queued_bytes:
        subject = f"the request has {len(saved):,} bytes"
        raise over_limit("request", subject, policy.max_queued_bytes, "max_queued_bytes")
    key_digest = hashlib.sha256(key).digest() if key else None
    return Submission(
        saved, hashlib.sha256(saved).digest(), key_digest, request.problem.name.encode()
    )


async def enqueue(
    database: Database, policy: Policy, submission: Submission, caller: bytes, request_id: str
) -> str:
    """Gives the solve's id. The request and its job are stored together, or not at all."""
    values = asdict(submission) | {"caller": caller, "size": len(submission.request)}
    async with database.transaction() as connection:
        lock = "SELECT pg_advisory_xact_lock(hashtext(encode(%(caller)s, 'hex')))"
        await rows(connection, lock, values)
        if submission.key_digest:
            await rows(connection, f"DELETE {_WITH_THIS_KEY} AND expires <= now()", values)
        for row in await rows(connection, f"SELECT id, request_digest {_WITH_THIS_KEY}", values):
            if row["request_digest"] != submission.request_digest:
                raise refusals.key_in_use()
            return str(row["id"])
        (standing,) = await rows(connection, _STANDING, values)
        if standing["solves"] >= policy.max_queued_solves:
            raise refusals.queue_full(f"{policy.max_queued_solves:,} solves (max_queued_solves)")
        if standing["bytes"] + len(submission.request) > policy.max_queued_bytes:
            raise refusals.queue_full(f"{policy.max_queued_bytes:,} bytes (max_queued_bytes)")
        solve_id, turn = secrets.token_hex(24), standing["turn"]
        job = database.job(JOB, priority=-turn, connection=connection)
        job_id = await job.defer_async(solve_id=solve_id)
        values |= {"id": solve_id, "turn": turn, "job_id": job_id, "request_id": request_id}
        await rows(connection, _INSERT, values)
    return solve_id
