"""Sets of up to 64 small numbers, as the bits of one integer."""

from typing import Any

from numba.core import cgutils
from numba.extending import intrinsic

from hgsa_solver.kernels.jit import inline


@intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(typing_context: Any, bits: Any) -> Any:
    """The smallest member of a set that is not empty."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return bits(bits), generate


@inline
def bit(index: int) -> int:
    """The set that holds only `index` modulo 64."""
    return 1 << (index & 63)
