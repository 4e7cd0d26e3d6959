import pickle
import time
import zoneinfo
from datetime import UTC, date, datetime
from fractions import Fraction
from importlib.resources import files

import pytest

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.ticks import Clock, local_zone_name
from hgsa_client.ticks.dates import parse_zone
from hgsa_messages.problems import read_problem
from hgsa_shop.plans.shop import NumberedShop

NEW_YEAR = datetime(2027, 1, 1, tzinfo=UTC)


def rules_of(name):
    return files("tzdata.zoneinfo").joinpath(name).read_bytes()


@pytest.fixture
def set_clock():
    """Sets the computer's zone, as `TZ` does."""
    with pytest.MonkeyPatch.context() as patch:

        def to(zone):
            patch.setenv("TZ", zone)
            time.tzset()

        yield to
    time.tzset()


@pytest.fixture
def other_system_files(tmp_path):
    """On this system, Lisbon has the rules of Tokyo."""
    (tmp_path / "Europe").mkdir()
    (tmp_path / "Europe/Lisbon").write_bytes(rules_of("Asia/Tokyo"))
    zoneinfo.reset_tzpath([str(tmp_path)])
    zoneinfo.ZoneInfo.clear_cache()
    yield
    zoneinfo.reset_tzpath()
    zoneinfo.ZoneInfo.clear_cache()


def test_clock_times_ignore_the_systems_files(other_system_files):
    assert Clock(Fraction(60), NEW_YEAR, zone=parse_zone("Europe/Lisbon")).moment(0).hour == 0
    assert NEW_YEAR.astimezone(zoneinfo.ZoneInfo("Europe/Lisbon")).hour == 9  # others' is as it was


def test_shifts_ignore_the_systems_files(other_system_files):
    problem = Problem(
        time_unit={"seconds": 3600},
        time_origin=NEW_YEAR,
        time_zone="Europe/Lisbon",
        machines=[{"id": "saw", "calendar_id": "days"}],
        products=[{"id": "P", "operations": [{"id": "cut", "machine_id": "saw", "duration": 1}]}],
        calendars=[{"id": "days", "shifts": [{"weekdays": [5], "start": "06:00", "end": "14:00"}]}],
    )
    assert NumberedShop(read_problem(problem)).working[0].stops(0, 24) == [(0, 6), (14, 24)]


def test_the_computers_zone_follows_the_packages_rules(set_clock):
    set_clock("Asia/Tokyo")
    clock = Clock(Fraction(3600), NEW_YEAR)
    assert local_zone_name() == "Asia/Tokyo"
    assert clock.moment(0).tzinfo is parse_zone("Asia/Tokyo")
    assert clock.parse_time("2027-01-01 10:00") == 1


@pytest.mark.parametrize("rule", ["JST-9:17", "AAA0BBB,M2.1.0,M5.1.0", "AAA0BBB,M7.1.0,M9.1.0"])
def test_a_clock_that_no_named_zone_agrees_with_has_no_name(set_clock, rule):
    set_clock(rule)
    assert local_zone_name() is None


def test_a_clock_with_no_name_still_tells_the_time(set_clock):
    set_clock("JST-9")
    assert local_zone_name() in (None, "Asia/Tokyo")
    assert Clock(Fraction(60), NEW_YEAR).format_time(0) == "2027-01-01 09:00"


@pytest.mark.parametrize("name", ["localtime", "posixrules", "../zones", "Europe", "__init__.py"])
def test_only_the_packages_zones_are_known(name):
    with pytest.raises(InputError, match="is not a time zone"):
        parse_zone(name)


def test_a_clock_can_be_sent_to_another_process():
    clock = Clock(Fraction(60), NEW_YEAR, zone=parse_zone("Europe/Berlin"))
    assert pickle.loads(pickle.dumps(clock)) == clock


@pytest.mark.parametrize("is_local", [False, True])
@pytest.mark.parametrize(
    ("zone", "eve", "hours"),
    [
        ("Africa/Cairo", date(2027, 4, 29), 24),  # 00:00 to 01:00 is skipped
        ("America/Santiago", date(2027, 9, 4), 24),
        ("America/Nuuk", date(2027, 3, 27), 23),  # 23:00 to 24:00 is skipped
        ("Africa/Cairo", date(2027, 10, 28), 25),  # 23:00 to 24:00 comes twice
        ("America/Havana", date(2027, 11, 6), 24),  # 00:00 to 01:00 comes twice
    ],
)
def test_a_day_ends_where_the_next_begins_whatever_the_clocks_do(
    set_clock, is_local, zone, eve, hours
):
    set_clock(zone if is_local else "UTC")
    origin = datetime.combine(eve, datetime.min.time(), parse_zone(zone)).astimezone(UTC)
    clock = Clock(Fraction(3600), origin, "h", None if is_local else parse_zone(zone))
    assert clock.parse_time(f"{eve} 24:00") == hours
    assert clock.parse_time(str(date.fromordinal(eve.toordinal() + 1))) == hours
    assert [tick for tick in range(1, 30) if clock.day_ending(tick)] == [hours]
    assert clock.day_ending(hours) == eve


def test_a_skipped_midnight_is_the_start_of_its_day_but_the_rest_of_the_gap_is_refused():
    clock = Clock(Fraction(3600), datetime(2027, 4, 29, tzinfo=UTC), "h", parse_zone("Egypt"))
    assert clock.parse_time("2027-04-30 00:00") == 22
    with pytest.raises(InputError, match="the clocks skip it"):
        clock.parse_time("2027-04-30 00:30")
