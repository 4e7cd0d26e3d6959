"""Shortens names, but keeps what tells each from the others."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

_SHORT = 6  # characters: such a name is shown whole or not at all
_LONGEST_WORD, _STUB = 8, 4  # of a longer word, only a stub around the difference is kept
_MOST_PARTS = 3
_WORD = re.compile(r"\W*(?:\d+|[^\W\d]+)|\W+")

Parts = Sequence[tuple[int, int]]


def telling_parts(names: Iterable[str]) -> dict[str, Parts]:
    """For each long name, the words at which it parts from the others, the last first."""
    names = set(names)
    long = [name for name in names if len(name) > _SHORT]
    tree: dict[str, Any] = {}
    for name in names if long else ():
        branch = tree
        for letter in (*name, ""):
            branch = branch.setdefault(letter, {})
    found: dict[str, Parts] = {}
    for name in sorted(long):
        branch, parts = tree, []
        for word in _WORD.finditer(name):
            for at in range(*word.span()):
                if len(branch) > 1 and at >= _STUB - 1:  # the beginning is kept in any case
                    parts.append(_around(at, word))
                branch = branch[name[at]]
        if len(branch) > 1:  # another name goes on from here
            parts.append(_around(len(name) - 1, word))
        if parts:
            found[name] = list(dict.fromkeys(reversed(parts)))[:_MOST_PARTS]
    return found


def _around(at: int, word: re.Match[str]) -> tuple[int, int]:
    if len(word[0]) <= _LONGEST_WORD or word[0][-1].isdecimal():
        return word.span()
    return at, min(at + _STUB, word.end())


def abridged(name: str, count: int, telling: Parts = ()) -> str:
    """At most `count` of its characters, with an ellipsis for each gap, as in canvas.js."""
    kept: set[int] = set()
    for start, end in telling:
        if len(kept) + end - start <= count or not kept:
            kept.update(range(max(start, end - count), end))
    head = 0
    while head < len(name) and (len(kept) < count or head in kept):
        kept.add(head)
        head += 1
    while 0 < head < len(name) and name[head - 1 : head + 1].isdecimal():
        kept.discard(head := head - 1)  # the start of a number would pass for another
    marked = "".join(letter if at in kept else "…" for at, letter in enumerate(name))
    return re.sub(r" ?…[… ]*", "…", marked)
