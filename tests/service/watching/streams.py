"""Reads `Watch` through the generated stub."""

from hgsa.v1.scheduler_pb2 import WatchRequest

# A connection that takes in little more than its reader has asked for.
SMALL_WINDOW = {"http2.bdp_probe": 0, "http2.lookahead_bytes": 1024}


def watch(stub, **call_options):
    """A stream that the replica has accepted or refused by now."""
    stream = stub.Watch(WatchRequest(), **call_options)
    stream.initial_metadata()
    return stream


def until(stream, event: str) -> list:
    """The messages up to and including the next of this kind."""
    messages = [next(stream)]
    while not messages[-1].HasField(event):
        messages.append(next(stream))
    return messages


def figures(messages) -> list:
    return [each.progress for each in messages if each.HasField("progress")]
