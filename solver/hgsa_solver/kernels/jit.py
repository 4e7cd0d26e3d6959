"""The decorators that compile kernels.

Kernels never allocate, so they run without Numba's reference counting, which would otherwise
cost two atomic operations for every array in every call. Their indices are never negative: -1 is
out of bounds, as a test run with NUMBA_BOUNDSCHECK=1 will show.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np

from hgsa_solver.kernels.cache import KernelCache
from hgsa_solver.kernels.compiler import KERNEL, OUTLINED, SUBKERNEL, Subkernel

# NumPy's structured arrays and their rows, whose fields kernels read as attributes.
Records: TypeAlias = Any
Record: TypeAlias = Any

NONE = -1  # in place of an index
NEVER = 1 << 60  # later than any time, with room to add a few of them

signed = cast(Callable[[Any], int], np.int64)  # widens a field inside a kernel

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS: dict[str, object] = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}

entry_points: list[Any] = []


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    dispatcher = numba.njit(**_OPTIONS, pipeline_class=KERNEL)(function)
    dispatcher._cache = KernelCache(function)
    entry_points.append(dispatcher)
    return cast(_Function, dispatcher)


def subkernel(function: _Function) -> _Function:
    """Compile a function that only kernels may call: it has no Python entry, to compile faster."""
    return _subkernel(function)


def inline(function: _Function) -> _Function:
    """A small subkernel of an inner loop, copied into its callers."""
    return _subkernel(function, forceinline=True)


def outline(function: _Function) -> _Function:
    """A subkernel that an inner loop seldom needs, kept out of its callers so they stay small."""
    # Numba would otherwise hand it the option of the first `inline` that calls it.
    return _subkernel(function, OUTLINED, forceinline=False)


def _subkernel(function: _Function, pipeline: type = SUBKERNEL, **options: object) -> _Function:
    options |= _OPTIONS | {"nopython": True, "no_cpython_wrapper": True}
    return cast(_Function, Subkernel(function, targetoptions=options, pipeline_class=pipeline))


def record(**fields: str) -> np.dtype[np.void]:
    """The type of a row with these named fields."""
    return np.dtype(list(fields.items()), align=True)


def new_record(kind: np.dtype[np.void], **values: float) -> Record:
    """One row that kernels can write to. The fields that are not given are 0."""
    row = np.zeros(1, kind)[0]
    for name, value in values.items():
        row[name] = value
    return row
