"""The flags that `promise` and `what-if` share."""

from dataclasses import dataclass
from typing import Annotated

from hgsa.v1 import scheduler_pb2 as pb
from hgsa_client.advising.asking import AdviceOptions, now_of
from hgsa_client.cli.flags.declaring import flag
from hgsa_client.cli.flags.news import NewsFlags
from hgsa_client.cli.flags.steadiness import Freeze, SteadinessFlags
from hgsa_client.cli.printing.summary import entry
from hgsa_client.cli.printing.terminal import warn
from hgsa_client.formats import LoadedProblem
from hgsa_client.replanning.asking import replan_message
from hgsa_client.replanning.present import progress, read_now
from hgsa_client.ticks import Clock


@dataclass(frozen=True, kw_only=True)
class AdviceFlags:
    now: Annotated[
        str | None,
        flag("TIME", "The present, as in '2026-03-02 14:30'. Default: when the plan was made."),
    ] = None
    change_cost: Annotated[
        str | None,
        flag(
            "TIME",
            "What each change of machine or order must gain, as in '2 h'. "
            "Default: 0 for a promise, and as in a replan for a what-if.",
        ),
    ] = None
    freeze: Freeze = None
    news: NewsFlags
    time_limit: Annotated[
        float | None, flag("SECONDS", "Search about this long. Default: a few seconds.")
    ] = None
    seed: Annotated[int | None, flag("N", "Try other random choices.", "Search")] = None

    def replan(self, loaded: LoadedProblem, plan: pb.Result, date_order: str | None) -> pb.Replan:
        problem = loaded.problem
        now = now_of(problem, plan)
        if self.now is not None:
            now = read_now(self.now, loaded, plan, date_order, warn)
        return replan_message(
            problem, plan, now, **progress(loaded), **self.news.arguments(problem)
        )

    def options(self, replan: pb.Replan, clock: Clock, date_order: str | None) -> AdviceOptions:
        flags = SteadinessFlags(change_cost=self.change_cost, freeze=self.freeze)
        steady = flags.options(replan.now, clock, date_order)
        return AdviceOptions(
            replan=replan,
            change_cost=steady["change_cost"],
            frozen_until=steady["frozen_until"],
            time_limit=self.time_limit,
            seed=self.seed,
        )

    def now_line(self, replan: pb.Replan, clock: Clock) -> str:
        hint = ", when the plan was made (see --now)" * (self.now is None)
        return entry("As of", clock.format_time(replan.now) + hint)
