"""The request for a replan, checked while its faults can still be shown in the form."""

from hgsa_client.calls.options import SolveOptions
from hgsa_client.client import Client
from hgsa_client.dashboard.entries.applying import Applied
from hgsa_client.dashboard.entries.faults import Faults, wrong
from hgsa_client.dashboard.uploads.upload import seconds_in
from hgsa_client.errors import InputError
from hgsa_client.replanning.asking import replan_options
from hgsa_client.replanning.present import read_change_cost, read_freeze
from hgsa_client.replanning.replan import Replan
from hgsa_client.ticks.messages import times_in


def checked_options(client: Client, applied: Applied) -> SolveOptions:
    day, form, clock = applied.day, applied.form, applied.day.clock
    faults, options = Faults(), SolveOptions()
    if form.time_limit.strip():
        with faults.at("time_limit"):
            options["time_limit"] = seconds_in(form.time_limit)
    if form.freeze.strip():
        with faults.at("freeze"):
            present = max(day.now, day.problem.earliest_start)
            options["frozen_until"] = read_freeze(form.freeze, present, clock, None)
    if form.change_cost.strip():
        with faults.at("change_cost"):
            options["change_cost"] = read_change_cost(form.change_cost, clock, day.remarks.append)
    faults.raise_any()
    options = replan_options(day.problem, day.plan, day.now, options, **day.news())
    try:
        with times_in(clock):
            client.check(Replan(day.problem, day.plan, day.now, clock=clock, **day.news()).problem)
    except InputError as error:
        if {it.field for it in error.faults} == {"replan.now"}:
            raise wrong("now", str(error)) from None
        raise
    return options
