"""Calls by address, so that a method is compiled once and not once for each variant.

A kernel takes its variant's struct first. The caller knows that struct only by its address.
"""

from typing import Any

from numba import typeof, types
from numba.core import cgutils
from numba.extending import intrinsic

from flowshop.heuristics.jit.decorators import backend
from flowshop.heuristics.jit.struct import Struct

ORDER, COSTS, WHOLE = types.int32[::1], types.int64[::1], types.int64


class Signature:
    """What a kind of kernel takes after its struct, and what it returns.

    In compiled code, ``call(kernel_address, struct_address, *arguments)`` runs such a kernel.
    """

    def __init__(self, returns: Any, *takes: Any) -> None:
        self._returns, self._takes = returns, takes
        self.call = intrinsic(self._typing())

    def address(self, kernel: Any, struct: Struct) -> int:
        """Compile the kernel for this struct, and say where it is."""
        return backend.address(kernel, self._returns, (typeof(struct), *self._takes))

    def _typing(self) -> Any:
        kernel = self._returns(WHOLE, *self._takes)

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            given = cgutils.unpack_tuple(builder, values[1])
            casts = zip(given, signature.args[1], kernel.args, strict=True)
            arguments = [context.cast(builder, *cast) for cast in casts]
            return backend.call(context, builder, values[0], kernel, arguments)

        def call(_: Any, address: Any, *arguments: Any) -> Any:
            return kernel.return_type(WHOLE, types.StarArgTuple.from_types(arguments)), emit

        call.__name__ = f"call {kernel}"  # The name enters the fingerprint of each caller.
        return call
