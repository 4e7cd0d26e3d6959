"""Writes every log record, those of gRPC and asyncio too, as one line of JSON."""

import logging
import sys

import structlog
from structlog.typing import EventDict

from hgsa_service.telemetry.events import describe_exception


def write_json_logs(level: str) -> None:
    formatter = structlog.stdlib.ProcessorFormatter(
        foreign_pre_chain=[
            structlog.stdlib.add_log_level,
            structlog.processors.TimeStamper(fmt="iso", utc=True),
            structlog.stdlib.ExtraAdder(),
            _without_exception_text,
        ],
        processor=structlog.processors.JSONRenderer(),
    )
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(formatter)
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("hgsa_service").setLevel(level.upper())
    logging.captureWarnings(True)


def _without_exception_text(_logger: object, _method: str, event: EventDict) -> EventDict:
    _, error, _ = event.pop("exc_info", (None, None, None))
    if error is not None:
        event.update(describe_exception(error))
    return event
