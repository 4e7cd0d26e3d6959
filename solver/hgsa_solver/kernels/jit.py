"""The decorators that compile kernels.

Kernels never allocate, so they run without Numba's reference counting, which would otherwise
cost two atomic operations for every array in every call.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np

from hgsa_solver.kernels.cache import KernelCache

# NumPy's structured arrays and their rows, whose fields kernels read as attributes.
Records: TypeAlias = Any
Record: TypeAlias = Any

NONE = -1  # in place of an index
NEVER = 1 << 60  # later than any time, with room to add a few of them

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

entry_points: list[Any] = []


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    entry_points.append(dispatcher)
    return cast(_Function, dispatcher)


def subkernel(function: _Function) -> _Function:
    """Compile a function that only kernels may call: it has no Python entry, to compile faster."""
    return cast(_Function, numba.njit(**_OPTIONS, no_cpython_wrapper=True)(function))


def inline(function: _Function) -> _Function:
    """A small subkernel of an inner loop, copied into its callers."""
    options = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": True}
    return cast(_Function, numba.njit(**options)(function))


def record(**fields: str) -> np.dtype[np.void]:
    """The type of a row with these named fields."""
    return np.dtype(list(fields.items()), align=True)
