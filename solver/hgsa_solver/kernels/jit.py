"""The decorators that compile kernels.

Kernels never allocate, so they run without Numba's reference counting, which would otherwise
cost two atomic operations for every array in every call.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np

from hgsa_solver.kernels.cache import KernelCache
from hgsa_solver.kernels.compiler import KERNEL, SUBKERNEL, Subkernel

# NumPy's structured arrays and their rows, whose fields kernels read as attributes.
Records: TypeAlias = Any
Record: TypeAlias = Any

NONE = -1  # in place of an index
NEVER = 1 << 60  # later than any time, with room to add a few of them

# Casts inside kernels: an index of 64 bits, and one that need not be checked for a minus sign.
signed, unsigned = cast(tuple[Callable[[Any], int], ...], (np.int64, np.uint64))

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


def _subkernel(function: _Function, **options: object) -> _Function:
    options |= _OPTIONS | {"nopython": True, "no_cpython_wrapper": True}
    return cast(_Function, Subkernel(function, targetoptions=options, pipeline_class=SUBKERNEL))


def record(**fields: str) -> np.dtype[np.void]:
    """The type of a row with these named fields."""
    return np.dtype(list(fields.items()), align=True)
