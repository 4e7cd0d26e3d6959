"""Small Node.js programs that use the client."""

from collections.abc import Iterator
from contextlib import contextmanager
from subprocess import PIPE

from google.protobuf.json_format import MessageToJson, Parse

from hgsa.v1.scheduler_pb2 import SolveRequest, SolveResponse
from tests.e2e.programs import ROOT, in_background

FOLDER = ROOT / "clients/node"


def script(server, problem, body: str) -> tuple:
    """A command that runs `body` with `client` and `problem` in scope."""
    source = f"""
        import {{ fromJson, toJsonString }} from "@bufbuild/protobuf";
        import {{ Code, SchedulerClient, SolveRequestSchema, SolveResponseSchema }}
          from "hgsa-client";
        const client = new SchedulerClient("http://{server.address}");
        const problem = {MessageToJson(problem, indent=None)};
        {body}
        client.close();
    """
    return "node", "--input-type=module", "--eval", source


@contextmanager
def solving(server, problem, **fields) -> Iterator[Iterator[SolveResponse]]:
    """What the client yields for a request with these fields, as it comes."""
    body = f"""
        const fields = {MessageToJson(SolveRequest(**fields))};
        const request = fromJson(SolveRequestSchema, {{ problem, ...fields }});
        for await (const one of client.solve(request))
          console.log(toJsonString(SolveResponseSchema, one));
    """
    with in_background(*script(server, problem, body), cwd=FOLDER, stdout=PIPE) as node:
        yield (Parse(line, SolveResponse()) for line in node.stdout)
