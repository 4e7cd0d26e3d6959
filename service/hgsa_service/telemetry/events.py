"""Where the service logs. It is silent until `logs.write_json_logs` or a host program listens."""

import logging
import traceback

_logger = logging.getLogger("hgsa_service")
_logger.addHandler(logging.NullHandler())


def log(event: str, level: int = logging.INFO, /, **fields: object) -> None:
    """Log an event. No field may hold problem data or a secret."""
    _logger.log(level, event, extra={k: v for k, v in fields.items() if v is not None})


def describe_exception(error: BaseException) -> dict[str, object]:
    """The type and the stack. The text is left out, because it may quote the problem."""
    frames = traceback.extract_tb(error.__traceback__)
    return {
        "error": type(error).__name__,
        "stack": [f"{frame.filename}:{frame.lineno} in {frame.name}" for frame in frames],
    }


def shortened(solve_id: str) -> str:
    """For the log. Whoever has the whole id of a stored solve can read its plan."""
    return solve_id[:12]
