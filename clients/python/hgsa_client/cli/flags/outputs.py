"""The files that a solve writes."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import Progress, Result
from hgsa_client import formats
from hgsa_client.cli.flags.declaring import Fold, Force, flag, output_flag
from hgsa_client.cli.flags.problem_source import ProblemSource
from hgsa_client.cli.printing.terminal import warn
from hgsa_client.errors import HgsaError
from hgsa_client.files.disk import write_atomically

if TYPE_CHECKING:
    from hgsa_client.charts import History


@dataclass(frozen=True, kw_only=True)
class Outputs:
    output: Annotated[
        list[Path] | None,
        output_flag("Write the plan as .json, .csv, .tsv or .xlsx. May be repeated."),
    ] = None
    gantt: Annotated[
        list[Path] | None, flag("FILE", "Draw the plan as .html or .svg. May be repeated.")
    ] = None
    fold: Fold = False
    force: Force = False

    def check(self, source: ProblemSource | None = None) -> None:
        """Refuse a bad path now, so that no search is wasted on it."""
        if source:
            source.refuse_overwriting(*self._paths())
        for path in self.output or ():
            formats.output_suffix(path, formats.RESULT_SUFFIXES, "plan", force=self.force)
        for path in self.gantt or ():
            formats.output_suffix(path, formats.CHART_SUFFIXES, "chart", force=self.force)

    def new_history(self) -> "History | None":
        """Somewhere to keep the curve of the search, if a chart will show it."""
        if not self.gantt:
            return None
        from hgsa_client.charts import History

        return History()

    @contextmanager
    def written(
        self,
        loaded: formats.LoadedProblem,
        result: Result,
        history: Iterable[Progress],
        old_plan: Schedule | None = None,
    ) -> Iterator[list[Path]]:
        """Write every file that can be. If one cannot, a copy is kept, and leaving raises."""
        paths, errors = [], []
        for path in self._paths():
            try:
                data = formats.render_result(
                    loaded.problem,
                    result,
                    path.suffix.lower(),
                    history,
                    loaded.clock,
                    old_plan=old_plan,
                    fold=self.fold,
                    left_out=loaded.left_out,
                    shortfalls=loaded.shortfalls,
                )
                write_atomically(path, data)
                paths.append(path)
            except Exception as error:  # even a fault of ours in one format must not cost the plan
                errors.append(error)
        if errors:
            _keep_a_copy(formats.render_result(loaded.problem, result, ".json"))
        try:
            yield paths
        finally:
            if errors:
                faults = (error for error in errors if not isinstance(error, HgsaError))
                raise next(faults, HgsaError("\n".join(map(str, errors))))

    def _paths(self) -> list[Path]:
        return [*(self.output or ()), *(self.gantt or ())]


def _keep_a_copy(plan: bytes) -> None:
    folder = None
    try:
        folder = Path(tempfile.mkdtemp(prefix="hgsa-"))  # which other users cannot read
        write_atomically(folder / "plan.json", plan)
        warn(f"The plan is kept in {folder / 'plan.json'}")
    except (OSError, HgsaError) as error:
        if folder:
            shutil.rmtree(folder)
        warn(f"No copy of the plan could be kept: {error}")
