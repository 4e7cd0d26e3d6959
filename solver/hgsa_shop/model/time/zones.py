"""Time zones, from the `tzdata` package alone.

`ZoneInfo(name)` prefers the system's files, whose age differs from one computer to the next.
"""

from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo


class _PackagedZone(ZoneInfo):
    def __reduce__(self) -> tuple[object, ...]:
        """One that was read from a file could not be copied or pickled."""
        return load_zone, (self.key,)


@cache
def zone_names() -> frozenset[str]:
    return frozenset(files("tzdata").joinpath("zones").read_text("utf-8").split())


@cache
def load_zone(name: str) -> ZoneInfo:
    """The name must be among `zone_names`."""
    with files("tzdata").joinpath(f"zoneinfo/{name}").open("rb") as file:
        return _PackagedZone.from_file(file, name)
