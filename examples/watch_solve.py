"""A program starts a solve, and any number of browsers watch it.

python examples/watch_solve.py examples/pumps.json --server localhost:50051
"""

import argparse
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor

from hgsa.v1.scheduler_pb2 import SolveResponse
from hgsa_client import Client, read_problem
from hgsa_client.dashboard import Dashboard


def follow(responses: Iterable[SolveResponse]) -> None:
    """Your own handling of the stream, which is the same with or without a dashboard."""
    for response in responses:
        if response.HasField("result"):
            print(f"Makespan {response.result.makespan}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--server", default="localhost:50051")
    parser.add_argument("--listen", default="127.0.0.1:8050")
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    problem = read_problem(arguments.file)

    with Client(arguments.server) as client, Dashboard(arguments.listen) as dashboard:
        stream = client.stream(
            problem, time_limit=arguments.time_limit, stream_schedules=True, progress_interval=0.1
        )
        with ThreadPoolExecutor() as background, stream:
            following = background.submit(follow, dashboard.relay(problem, stream))
            input(f"Watch at {dashboard.url} and press Enter to end.\n")
        following.result()


if __name__ == "__main__":
    main()
