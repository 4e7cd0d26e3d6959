"""Tells from its name and its cells whether a column that was not read states a rule."""

import re
from collections.abc import Callable
from typing import NamedTuple

from hgsa_client.tables.headers.evidence import is_length
from hgsa_client.tables.vocabulary import read_words, says

_DATE = re.compile(r"\d{1,4}[-./]\w{1,3}[-./]\d{1,4}\b.*")
_CLOCK = re.compile(r"\d\d?:\d\d\b.*")
_BASIS = re.compile(r"(?:per|pro|je) \w+|each|fixed|variable", re.IGNORECASE)
_FILE = re.compile(r".*(?:://|\\|\.[a-z]{3,4}$).*", re.IGNORECASE)


def _mostly(test: Callable[[str], object]) -> Callable[[list[str]], bool]:
    return lambda texts: 2 * sum(bool(test(text)) for text in texts) >= len(texts)


def _some(*kinds: str) -> Callable[[list[str]], bool]:
    return lambda texts: any(says(text, kind) for text in texts for kind in kinds)


_are_figures = _mostly(lambda text: is_length(text.rstrip("% ")))
_are_times = _mostly(lambda text: text[0].isdecimal() or text[-1].isdecimal())
are_dates = _mostly(_DATE.fullmatch)
_are_clock_times = _mostly(_CLOCK.fullmatch)
_are_ticked = _mostly(lambda text: says(text, "yes"))
_are_ids = _mostly(lambda text: not _FILE.fullmatch(text))


def _are_closed(texts: list[str]) -> bool:
    codes = [code for text in texts for code in text.split() if code.isupper()]
    return _some("done", "cancelled", "held")([*texts, *codes])


def _are_statuses(texts: list[str]) -> bool:
    kinds = ("open", "running", "done", "cancelled", "held")
    return _are_closed(texts) and _mostly(lambda text: _some(*kinds)([text]))(texts)


def _are_stopped(texts: list[str]) -> bool:
    return not all(says(text, "working") or says(text, "yes") for text in texts)


class Hint(NamedTuple):
    """`words` are sets of concepts, joined with "+", any one of which a header has to have.

    After "=" it must have nothing else. With no words, the cells alone decide. A header with a unit
    of time has the concept "time".
    """

    tables: str
    words: str
    noun: str
    fields: str = ""  # those that it can be read as
    fits: Callable[[list[str]], bool] = bool


FURTHER_TIME = Hint(
    "routing", "time duration", "a further time", "teardown wait_after max_wait", _are_figures
)
_WORK = "routing orders progress"
_PIECES = "good_pieces remaining_pieces scrap_pieces"
_HINTS = (
    Hint("routing", "person+time person+duration", "the hours of people"),
    Hint("routing", "skill", "the skill that a step needs", "skill"),
    Hint("routing machines", "person", "the people that work needs", "operator"),
    Hint("routing orders machines", "tool", "the tools that work needs", "tool"),
    Hint("routing orders", "parent successor+order", "the order that this feeds", "parent_order"),
    Hint("orders", "successor link", "the order that this feeds", "parent_order", _are_ids),
    Hint("routing orders", "predecessor+order", "an order that feeds this", "supplier_order"),
    Hint("people", "machine operation process", "what they can do", "skills"),
    Hint("people tools", "start end from to", "working hours", "", _are_times),
    Hint("people tools", "down holiday status hold", "who is away", "", _are_stopped),
    Hint("people", "efficiency pace", "a person's own pace", "", _are_figures),
    Hint("people", "shift calendar", "working hours", "calendar"),
    Hint("links", "quantity piece type overlap max", "what a link waits for"),
    Hint(
        "routing orders",
        "move+quantity move+lot move+size move+piece overlap",
        "a lot that moves on in parts",
        "transfer_quantity transfer_batches",
    ),
    Hint("machines", "load+size", "the room in a load", "capacity"),
    Hint("routing machines", "load", "a machine that runs loads", "runs_loads"),
    Hint(
        "routing machines",
        "lot+size lot+quantity cavity",
        "the pieces of a cycle",
        "pieces_per_cycle",
        _are_figures,
    ),
    Hint("machines", "rate+other release+time", "its hours in a day", "", _are_figures),
    Hint("routing orders", "due", "a due date", "due", _are_times),
    Hint("routing orders", "party+date required+date", "a due date", "due", are_dates),
    Hint("orders", "=date", "a due date", "due", are_dates),
    Hint("routing orders machines", "release arrival", "a release", "release", _are_times),
    Hint("routing orders", "fixed+start", "a fixed start", "fixed_start", _are_times),
    Hint("routing orders", "priority", "a priority", "priority"),
    Hint("routing orders", "urgent", "a priority", "", _are_ticked),
    Hint("routing machines", "setup", "a setup time", "setup", _are_figures),
    Hint("routing machines", "teardown", "a teardown time", "teardown", _are_figures),
    Hint("routing", "max+wait", "a longest wait", "max_wait_after", _are_figures),
    Hint("routing", "wait", "a wait", "wait_after", _are_figures),
    Hint("routing", "queue", "a wait", "wait_before", _are_figures),
    Hint("routing", "move", "a transport time", "move", _are_figures),
    Hint("routing", "zerowait", "0-wait groups", "zero_wait"),
    Hint("routing", "predecessor+operation precedence", "predecessors", "predecessors"),
    Hint("routing", "alternative+time alternative+duration", "another machine's time"),
    Hint("routing", "alternative+machine backup+machine", "further machines", "alternatives"),
    Hint("routing", "fixed", "a time that no quantity changes", "fixed_time", _are_ticked),
    Hint("routing", "", "what each row's time is for", "", _mostly(_BASIS.fullmatch)),
    Hint("routing machines shifts", "efficiency", "an efficiency", "efficiency", _are_figures),
    Hint("machines", "pace", "an efficiency", "efficiency", _are_figures),
    Hint("routing machines shifts", "capacity parallel", "a capacity", "capacity", _are_figures),
    Hint("machines", "start end from to", "working hours", "", _are_clock_times),
    Hint("machines", "start end from to", "a stop", "", are_dates),
    Hint("machines", "holiday", "holidays"),
    Hint("routing machines", "calendar shift", "working hours", "calendar"),
    Hint("machines", "rate+piece", "a speed", "", _are_figures),
    Hint("machines", "status hold", "a machine that is stopped", "", _are_stopped),
    Hint("machines", "down", "a machine that is stopped", "", _are_ticked),
    Hint(_WORK, "good+mass progress+mass scrap+mass", "a share of the work", "", _are_figures),
    Hint(_WORK, "progress", "a share of the work", "", _are_figures),
    Hint(_WORK, "scrap", "scrapped pieces", "scrap_pieces", _are_figures),
    Hint(_WORK, "good end holiday", "whether work is done", "status", _are_ticked),
    Hint("routing progress", "good", "when work ended", "actual_end", are_dates),
    Hint(_WORK, "good", "what is done", "good_pieces"),
    Hint("routing progress", "remaining", "what remains", "remaining", _are_figures),
    Hint("routing", "actual+start", "an actual start", "actual_start", _are_times),
    Hint("routing", "actual+end", "an actual end", "actual_end", _are_times),
    Hint(f"{_WORK} downtime", "status", "a status", "status", _are_closed),
    Hint(_WORK, "", "a status", "status", _are_statuses),
    Hint("routing orders", "hold", "work that is on hold or cancelled"),
    Hint(_WORK, "quantity piece count", "a quantity", f"quantity {_PIECES}", _are_figures),
    FURTHER_TIME,
    Hint("orders", "machine", "an order's own machine"),
    Hint("shifts", "break pause", "a break", "break"),
    Hint("shifts", "", "the dates on which a shift holds", "", are_dates),
    Hint("shifts downtime holidays", "repeat period", "how it repeats"),
    Hint("holidays changeovers", "", "when or how a row holds", "", _are_ticked),
)


def hint_for(kind: str, header: str, texts: list[str]) -> Hint | None:
    """`texts` are the cells that say something."""
    words = read_words(header)
    concepts = words.concepts | ({"time"} if words.unit else set())
    concepts |= {f"={it}" for it in concepts if len(concepts) == 1 and not words.unknown}
    if "harmless" in concepts or concepts >= {"person", "rate"}:
        return None
    for hint in (it for it in _HINTS if kind in it.tables.split()):
        names = [name.split("+") for name in hint.words.split()]
        if (not names or any(map(concepts.issuperset, names))) and hint.fits(texts):
            # What a customer or a supplier has is their own, but for their dates.
            is_theirs = "party" in concepts and hint.fields not in ("due", "release")
            return None if is_theirs else hint
    return None
