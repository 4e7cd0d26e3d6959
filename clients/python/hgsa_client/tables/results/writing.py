"""Writes a result as a table; a workbook also gets its orders, dispatch lists and work lists."""

from collections.abc import Sequence

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.tables.results.dispatch_pages import Dispatch
from hgsa_client.tables.results.memory_pages import beside, stops_page, with_memory
from hgsa_client.tables.results.order_columns import OrderColumns
from hgsa_client.tables.results.order_pages import ORDER_SHEET, order_pages
from hgsa_client.tables.results.replan_pages import replan_pages
from hgsa_client.tables.results.summary_page import summary_page
from hgsa_client.tables.results.tasks import Task, changeover_tasks, for_lists, operation_tasks
from hgsa_client.tables.results.time_cells import TimeCells
from hgsa_client.tables.sheets import plan_columns
from hgsa_client.tables.writing.pages import Page
from hgsa_client.tables.writing.saving import save
from hgsa_client.tables.writing.time_columns import tick_text
from hgsa_client.ticks import Clock
from hgsa_client.ticks.dates import zone_text
from hgsa_client.ticks.units import TICKS
from hgsa_messages.problems import optional
from hgsa_messages.ticks import counts_alike, memory_for, schedule_for
from hgsa_shop.model.faults import InvalidInputError

SCHEDULE_SHEET = "Schedule"


def render_result(
    problem: Problem,
    result: Result,
    suffix: str,
    clock: Clock | None = None,
    old_plan: Schedule | None = None,
    *,
    left_out: Sequence[str] = (),
    shortfalls: Sequence[str] = (),
    further: Sequence[Page] = (),
) -> bytes:
    from hgsa_client.figures.periods import periods  # here, to keep start-up short
    from hgsa_client.tables.results.period_pages import LISTED_DAYS, period_pages
    from hgsa_client.tables.results.work_pages import work_pages
    from hgsa_messages.plans import plan_of_result
    from hgsa_shop.explaining.orders import order_reports
    from hgsa_shop.plans.staffing import Staffing

    # The result's own ticks count, and the user's clock only says how to show them.
    def clock_of(timed: Problem | Result) -> Clock:
        return Clock.of(timed, clock.unit, clock.zone) if clock else Clock.of(timed)

    own_clock = shown = clock_of(result if result.HasField("time_unit") else problem)
    schedule, memory, plan, misfit = result.schedule, result.memory, None, ""
    try:
        plan = plan_of_result(problem, result)
    except InvalidInputError as error:  # the rows of any result can still be listed
        misfit = str(error)
    if plan and not counts_alike(problem, result):
        schedule, memory = schedule_for(problem, result), memory_for(problem, result)
        shown = clock_of(problem)
    now = optional(memory, "now")
    tasks = sorted(operation_tasks(schedule, plan, now), key=lambda task: (task.start, task.end))
    first = with_memory(_schedule_page(tasks, TimeCells(tasks, shown)), tasks, memory, shown)
    stops = stops_page(memory, shown)
    if suffix != ".xlsx":
        return save([beside(first, stops)], suffix)
    pages = [first, summary_page(problem, result, own_clock, left_out, shortfalls)]
    orders, work_lists = OrderColumns(problem, clock_of(problem)), list[Page]()
    if plan:
        pages += order_pages(order_reports(plan, shown.wording), tasks, shown)
        staffing = Staffing(plan)
        tasks = [*for_lists(tasks, plan, staffing), *changeover_tasks(plan, now)]
        work_lists += work_pages(plan, staffing, now, shown, orders)
    else:
        pages.append(Page(ORDER_SHEET, ["why there is no list of orders"], [[misfit]]))
    pages += replan_pages(result, old_plan, own_clock)
    pages += [stops] if stops.rows else []
    pages += further
    dispatch = Dispatch(problem, TimeCells(tasks, shown), orders)
    if plan:
        coming = periods(plan, shown, max(now or 0, problem.earliest_start), LISTED_DAYS)
        pages += period_pages(dispatch, tasks, coming)
    return save([*pages, *dispatch.pages(tasks), *work_lists], suffix)


def _schedule_page(tasks: list[Task], cells: TimeCells) -> Page:
    header = [*plan_columns.SCHEDULE[:3], *cells.header]
    page = Page(SCHEDULE_SHEET, header, [[*task[:3], *cells.values(task)] for task in tasks])
    for need, name in enumerate(plan_columns.RESOURCES):
        page = page.with_column(name, ["".join(it.resource_ids[need : need + 1]) for it in tasks])
    clock, times = cells.clock, cells.times
    # With these columns the file means the same on any computer, and after its problem changes.
    if cells.dated:
        starts = (clock.moment(task.start) for task in tasks)
        page = page.with_column(plan_columns.TIME_ZONE, [it and zone_text(it) for it in starts])
    elif times.unit == TICKS and clock.tick:
        page = page.with_column(plan_columns.TICK_LENGTH, [tick_text(clock.tick)] * len(tasks))
    page = page.with_column(plan_columns.STATUS, [task.status for task in tasks])
    if any(task.elapsed != task.work for task in tasks):
        elapsed = [times.value(task.elapsed) for task in tasks]
        page = page.with_column(times.header(plan_columns.ELAPSED), elapsed)
    planned = [None if task.planned is None else times.value(task.planned) for task in tasks]
    return page.with_column(times.header(plan_columns.PLANNED), planned)
