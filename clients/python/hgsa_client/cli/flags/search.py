"""The flags that bound and tune a search."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated

from hgsa.v1.scheduler_pb2 import HgsaParameters
from hgsa_client.calls.options import SolveOptions
from hgsa_client.cli.flags.declaring import flag
from hgsa_client.errors import InputError

_search = partial(flag, panel="Search")
_parameter = partial(flag, panel="Algorithm")


@dataclass(frozen=True, kw_only=True)
class SearchFlags:
    time_limit: Annotated[
        float | None,
        flag(
            "SECONDS", "Search this long. With no limit at all: 10 s, or until the search stalls."
        ),
    ] = None
    generations: Annotated[
        int | None, _search("N", "Stop after this generation. 0 is the first population.")
    ] = None
    seed: Annotated[
        int | None,
        _search("N", "With --generations, makes the solve repeatable."),
    ] = None
    population_size: Annotated[int | None, _parameter("N", "Individuals in a generation.")] = None
    crossover_rate: Annotated[
        float | None, _parameter("0..1", "The chance that an offspring has two parents.")
    ] = None
    mutation_rate: Annotated[
        float | None, _parameter("0..1", "The chance that an offspring is mutated.")
    ] = None
    tournament_size: Annotated[
        int | None, _parameter("N", "Individuals that compete to be a parent.")
    ] = None
    cooling_rate: Annotated[
        float | None,
        _parameter("0..1", "The temperature's factor from one generation to the next."),
    ] = None
    annealing_moves: Annotated[
        int | None, _parameter("N", "Moves on each offspring. 0 turns annealing moves off.")
    ] = None

    def options(self) -> SolveOptions:
        parameters = HgsaParameters()
        for name in HgsaParameters.DESCRIPTOR.fields_by_name:
            value = getattr(self, name)
            try:
                if value is not None:
                    setattr(parameters, name, value)
            except ValueError as error:
                raise InputError(f"--{name.replace('_', '-')} cannot be {value}") from error
        return SolveOptions(
            time_limit=self.time_limit,
            max_generations=self.generations,
            seed=self.seed,
            parameters=parameters,
        )
