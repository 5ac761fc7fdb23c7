"""Calls by address, so that a method is compiled once and not once for each variant.

A kernel takes its variant's struct first. The caller knows that struct only by its address.
"""

from typing import Any

from numba import typeof, types
from numba.core import cgutils
from numba.extending import intrinsic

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
        takes = (typeof(struct), *self._takes)
        if takes not in kernel.overloads:
            kernel.compile(takes)
        result = kernel.overloads[takes]
        if types.unliteral(result.signature.return_type) != self._returns:
            raise TypeError(f"{kernel.__name__} must return {self._returns}")
        return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))

    def _typing(self) -> Any:
        returns, takes = self._returns, (WHOLE, *self._takes)

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            given = zip(cgutils.unpack_tuple(builder, values[1]), signature.args[1], strict=True)
            pairs = zip(given, takes, strict=True)
            arguments = [context.cast(builder, *argument, kind) for argument, kind in pairs]
            convention = context.call_conv
            pointer = convention.get_function_type(returns, takes).as_pointer()
            function = builder.inttoptr(values[0], pointer)
            status, value = convention.call_function(builder, function, returns, takes, arguments)
            with cgutils.if_unlikely(builder, status.is_error):
                convention.return_status_propagate(builder, status)
            return value

        def call(_: Any, address: Any, *arguments: Any) -> Any:
            return returns(WHOLE, types.StarArgTuple.from_types(arguments)), emit

        return call
