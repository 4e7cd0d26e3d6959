"""The `hgsa-server` command."""

import asyncio
import gc
import os
import signal
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from hgsa_service.process.settings import Settings

_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT)


def main() -> None:
    # Until the server is ready there is nothing to drain, and a compile cannot be interrupted.
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda *_: os._exit(0))
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # gRPC's own lines are not JSON

    from hgsa_service.addresses import ListenError
    from hgsa_service.process.flags import SettingError, read_settings

    try:
        settings = read_settings(sys.argv[1:])
        # PostgreSQL's driver cannot use the loop that Windows has by default.
        has_database = settings.database or settings.database_file
        with asyncio.Runner(
            loop_factory=asyncio.SelectorEventLoop if has_database else None
        ) as run:
            run.run(_run(settings))
    except SettingError as error:
        _stop(error, status=2)
    except ListenError as error:
        _stop(error, status=1)


async def _run(settings: "Settings") -> None:
    from hgsa_service.process.server import Shutdown, serve
    from hgsa_service.telemetry.logs import write_json_logs

    write_json_logs(settings.log_level)
    loop, shutdown = asyncio.get_running_loop(), Shutdown()

    def on_ready(*_addresses: object) -> None:
        _tune_interpreter()
        _on_stop_signals(loop, shutdown.request)

    await serve(settings, shutdown, on_ready)


def _on_stop_signals(loop: asyncio.AbstractEventLoop, action: Callable[[], None]) -> None:
    def hand_over(*_: object) -> None:
        if not loop.is_closed():
            loop.call_soon_threadsafe(action)

    for number in _STOP_SIGNALS:
        if sys.platform == "win32":  # its loop wakes for a signal, but takes no handlers
            signal.signal(number, hand_over)
        else:
            loop.add_signal_handler(number, action)


def _tune_interpreter() -> None:
    # While one thread reads a large problem, the event loop and the solver's threads wait this
    # long each time that they need the interpreter's lock. The default is 5 ms.
    sys.setswitchinterval(0.0005)
    # A collection stops every thread. Spare it Numba's objects, and a walk over a growing problem
    # after every 700 allocations: problems hold no cycles, and are freed without it.
    gc.freeze()
    gc.set_threshold(100_000, 20, 5)


def _stop(error: Exception, status: int) -> NoReturn:
    line = "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(error))
    print(f"hgsa-server: {line}", file=sys.stderr)
    sys.exit(status)
