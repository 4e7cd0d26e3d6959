"""What a new card says of how it came about."""

from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.dashboard.entries.applying import Applied
from hgsa_client.dashboard.sentences import capitalised, sentences, without_flags
from hgsa_client.text.wording import Line

_LONGEST = 60  # characters of a name or an entry


def new_card(applied: Applied, occasion: str, *, in_full: bool = False) -> Relay:
    """With a title such as "Week 18 · replan Tue 4 May 08:00: Mill 1 down, and 2 more".

    `in_full` keeps an entry's times, for an occasion that has none to tell it from the next.
    """
    news = [it.words if in_full else it.words.partition(", ")[0] for it in applied.entered]
    news += ["an entry taken back"] * len(applied.taken_back)
    more = f", and {len(news) - 1} more" if news[1:] else ""
    about = f": {_cut(news[0])}{more}" if news else ""
    title = f"{_cut(applied.basis.name)} · {occasion}{about}"
    said = {
        "Entered": [capitalised(it.words) for it in applied.entered],
        "Taken back": [capitalised(it.words) for it in applied.taken_back],
        "Read": [sentences(without_flags(it)) for it in applied.day.remarks],
    }
    card = Relay(applied.day.loaded, title, applied.basis)
    card.lines = listed_lines(said)
    return card


def listed_lines(lists: dict[str, list[str]]) -> list[Line]:
    return [Line(label, "", texts) for label, texts in lists.items() if texts]


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…"
