from datetime import UTC, datetime
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.errors.questions import QuestionsError
from hgsa_client.ticks import Clock, finer
from tests.tables.making import HEADER, downtime, minutes, read

BERLIN = ZoneInfo("Europe/Berlin")
MINUTES = Clock(Fraction(60), unit="min")


def starting(*moment):
    return Clock(Fraction(60), datetime(*moment, tzinfo=BERLIN).astimezone(UTC), "min", BERLIN)


@pytest.mark.parametrize(
    "text",
    [
        *("90", "90.0", "90,0", "+90", "9e1", "9.00E+01", "\uff19\uff10", "90\xa0min", "90 Min."),
        *("1:30", "01:30:00", "1:30 h", "90:00 min", "1.5 h", "1,5h", "1 h 30 min", "1h30"),
        *("1h 30m", "1 hour, 30 minutes", "1,5 Std", "5400 s", "5 400 s", "5'400 s", "PT1H30M"),
        *("0.0625 d", "90 ticks", "0 days 01:30:00", "5,400.0 s", "5.400,0 s"),
    ],
)
def test_each_way_to_write_ninety_minutes(text):
    assert MINUTES.parse_time(text) == 90


@pytest.mark.parametrize(
    "text",
    ["", "-5", "nan", "inf", "ca. 5", "5 kg", "1:75", "1 30", "1.2.3", "1½", "1 h 1 h", "1e999"],
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError):
        MINUTES.parse_time(text)


def test_a_time_between_two_ticks_is_not_rounded():
    assert MINUTES.parse_time("90 s") == Fraction(3, 2)


def test_bare_ticks_take_no_unit():
    assert Clock().parse_time("55") == 55
    with pytest.raises(InputError, match="--unit"):
        Clock().parse_time("2 h")


@pytest.mark.parametrize(
    "text",
    [
        *("14:30", "2:30 PM", "2026-03-02 14:30", "2026-03-02T13:30:00Z", "02.03.2026 14:30"),
        *("2026/3/2 14:30", "2-Mar-26 14:30", "Mon, March 2, 2026 2:30 pm", "8.5 h"),
        "2026-03-02 08:30-05:00",
    ],
)
def test_each_way_to_write_half_past_two(text):
    assert starting(2026, 3, 2, 6).parse_time(text) == 8 * 60 + 30


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("02/03/2026", "--date-order"),
        ("05:00", "with its date"),
        ("26:00", "26 h"),
        ("2026-02-30", "no such date"),
        ("2026-03-29 02:30", "clocks skip it"),
        ("2026-10-25 02:30", r"02:30\+02:00 or 2026-10-25 02:30\+01:00"),
    ],
)
def test_a_moment_with_two_meanings_or_none_is_refused(text, advice):
    with pytest.raises(InputError, match=advice):
        starting(2026, 3, 2, 6).parse_time(text)


@pytest.mark.parametrize(
    ("clock", "text", "answers"),
    [
        (MINUTES, "2026-03-02 14:30", ["--start 2026-03-02 06:00"]),
        (starting(2026, 3, 2), "1.500", ["--decimal point", "--decimal comma"]),
        (starting(2026, 3, 2), "04/05/2026", ["--date-order dmy", "--date-order mdy"]),
    ],
)
def test_what_a_flag_would_settle_is_a_question(clock, text, answers):
    with pytest.raises(QuestionsError) as asked:
        clock.parse_time(text)
    assert [" ".join(each.flags) for each in asked.value.questions[0].answers] == answers


CAIRO = {"start": "2027-04-29 00:00", "timezone": "Africa/Cairo"}


def test_a_due_date_and_a_release_beside_a_skipped_midnight():
    rows = "P,a,M,5,2027-04-29,2027-04-29\nQ,a,M,5,2027-04-30,2027-04-30"
    table = read(f"{HEADER},release date,due date\n{rows}", **CAIRO)
    assert [
        (minutes(table, each.release_time) / 60, minutes(table, each.due_time) / 60)
        for each in table.problem.products
    ] == [(0, 24), (24, 47)]


@pytest.mark.parametrize(
    ("kind", "text", "hours"),
    [
        ("holidays", "date\n2027-04-29", (0, 24)),
        ("holidays", "date\n2027-04-30", (24, 47)),
        ("downtime", "machine,start,end\nM,2027-04-30,2027-04-30", (24, 47)),
        ("downtime", "machine,date,start,end\nM,2027-04-29,22:00,00:00", (22, 24)),
    ],
)
def test_a_stop_beside_a_skipped_midnight(kind, text, hours):
    assert downtime(read(f"{HEADER}\nP,a,M,5", **CAIRO, **{kind: text})) == {"M": [hours]}


def test_the_night_on_which_daylight_saving_begins_is_an_hour_short():
    clock = starting(2026, 3, 28, 22)
    assert clock.parse_time("2026-03-29 06:00") == 7 * 60
    assert clock.format_time(7 * 60) == "2026-03-29 06:00"


def test_the_hour_that_comes_twice_is_shown_with_its_offset():
    clock = starting(2026, 10, 25, 0)
    shown = [clock.format_time(ticks) for ticks in (150, 210)]
    assert shown == ["2026-10-25 02:30+02:00", "2026-10-25 02:30+01:00"]
    assert [clock.parse_time(text) for text in shown] == [150, 210]


def test_durations_are_shown_exactly_in_the_users_unit():
    hours = Clock(Fraction(60), unit="h")
    assert [hours.format_duration(n) for n in (180, 75, 80)] == ["3 h", "1.25 h", "1 h 20 min"]
    assert Clock(Fraction(20), unit="min").format_duration(4) == "1 min 20 s"
    assert Clock().format_duration(55) == "55"


def test_a_time_past_the_calendar_is_shown_as_a_duration():
    assert starting(2026, 3, 2).format_time(10**12) == "1000000000000 min"


def test_finer_ticks_keep_every_time():
    def problem(seconds, k):
        operation = {"duration": 2 * k, "fixed_start": 3 * k, "alternatives": [{"duration": 4 * k}]}
        return Problem(
            time_unit={"seconds": seconds},
            earliest_start=k,
            machines=[{"downtime": [{"start": 5 * k, "end": 6 * k}]}],
            products=[{"release_time": 7 * k, "operations": [operation, {"id": "no duration"}]}],
        )

    assert finer(problem(60, 1), Fraction(40)) == problem(20, 3)
