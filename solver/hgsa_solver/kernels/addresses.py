"""Lets one kernel call another through its address.

A plain call copies the callee into its caller, to be optimised again. For a large callee that is
called seldom, this saves much of the first compile.
"""

from typing import Any

import numba
from numba.core import cgutils, types
from numba.extending import intrinsic


def address_of(kernel: Any, *arguments: object) -> int:
    """For arguments of these types. It holds only in this process."""
    signature = tuple(map(numba.typeof, arguments))
    kernel.compile(signature)
    compiled = kernel.overloads[signature]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


@intrinsic  # type: ignore[untyped-decorator]
def call_at(typing_context: Any, address: Any, arguments: Any) -> Any:
    """The callee returns an integer, and the tuple has just the types that `address_of` had."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention, kinds = context.call_conv, tuple(arguments)
        pointer = convention.get_function_type(types.int64, kinds).as_pointer()
        callee = builder.inttoptr(values[0], pointer)
        passed = cgutils.unpack_tuple(builder, values[1])
        status, result = convention.call_function(builder, callee, types.int64, kinds, passed)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return result

    return types.int64(address, arguments), generate
