"""Gives out resources to work whose times are fixed."""

from collections.abc import Sequence
from typing import NamedTuple

from hgsa_shop.feasibility.holds import BOOKED, Hold, Usage
from hgsa_shop.feasibility.trials import OutOfTrialsError, Trials

_MOST_AT_ONCE = 300  # posts that are given out afresh to make room for one more


class Post(NamedTuple):
    """One need of one operation. The member of its hold is its own position among the posts."""

    hold: Hold
    resources: Sequence[int]


class Roster:
    def __init__(self, posts: Sequence[Post], usage: Usage, trials: Trials) -> None:
        self._posts, self._usage, self._trials = posts, usage, trials
        self.given: dict[int, int] = {}

    def add(self, post: int) -> list[int]:
        """Returns nothing, or else posts that cannot all be filled, and leaves the rest as it was.

        Those in its way are given out afresh with it, then those in their way, and so on.
        """
        self._trials.begin(1 + len(self._posts[post].resources))
        group = [post]
        while True:
            before = {each: self.given[each] for each in group if each in self.given}
            for each in before:
                self.remove(each)
            filled = False
            try:
                filled = self._fill(group)
            finally:
                for each in () if filled else group:
                    self.remove(each)
                for each, resource in () if filled else before.items():
                    self._give(each, resource)
            if filled:
                return []
            if not (more := self._in_the_way(group)):
                return group
            group += more
            if len(group) > _MOST_AT_ONCE:
                raise OutOfTrialsError

    def remove(self, post: int) -> None:
        if post in self.given:
            self._usage.cancel(self.given.pop(post), self._posts[post].hold)

    def _give(self, post: int, resource: int) -> None:
        self.given[post] = resource
        self._usage.book(resource, self._posts[post].hold)

    def _fill(self, posts: list[int]) -> bool:
        """The one with the least choice goes first."""
        if not posts:
            return True
        choices = {post: self._free(post) for post in posts}
        post = min(posts, key=lambda each: len(choices[each]))
        for resource in choices[post]:
            self._give(post, resource)
            if self._fill([each for each in posts if each != post]):
                return True
            self.remove(post)
        return False

    def _free(self, post: int) -> list[int]:
        hold, resources = self._posts[post]
        self._trials.spend(len(resources))
        return [each for each in resources if self._usage.has_room(each, hold)]

    def _in_the_way(self, group: list[int]) -> list[int]:
        found = {
            other.member
            for hold, resources in map(self._posts.__getitem__, group)
            for resource in resources
            for other in self._usage.during(resource, hold.start, hold.end)
        }
        return sorted(found - {BOOKED, *group})
