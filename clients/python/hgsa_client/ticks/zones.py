"""Time zones by name, and the name of this computer's."""

import os
import time
from datetime import datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from tzlocal import get_localzone_name

from hgsa_shop.model.time.zones import load_zone, zone_names


def zone_named(name: str) -> ZoneInfo | None:
    """None if no zone has this IANA name."""
    return load_zone(name) if name in zone_names() else None


def local_zone() -> ZoneInfo | None:
    """This computer's zone; None if it has no name, or the clock does not follow that name."""
    return _local_zone(os.environ.get("TZ", ""), time.tzname)


def local_zone_name() -> str | None:
    zone = local_zone()
    return zone.key if zone else None


@cache
def _local_zone(setting: str, abbreviations: tuple[str, str]) -> ZoneInfo | None:
    """The arguments change when a program sets another zone, which tzlocal would not notice."""
    try:
        zone = zone_named(setting) or zone_named(get_localzone_name())
    except (LookupError, ValueError, OSError):
        return None
    return zone if zone and _agrees_with_clock(zone) else None


def _agrees_with_clock(zone: ZoneInfo) -> bool:
    """With TZ=JST-9, the system still names the zone that it was installed with.

    A year shows daylight saving. It is the past one, as old system files are wrong about the next.
    """
    now = datetime.now().astimezone()
    moments = (now - timedelta(weeks=weeks) for weeks in range(53))
    return all(it.astimezone().utcoffset() == it.astimezone(zone).utcoffset() for it in moments)
