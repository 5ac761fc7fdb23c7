"""All our use of the private interfaces of numba and llvmlite. It gains speed, and a safe cache.

Importing this fails if one of them has gone, and `plain` then stands in.
"""

import platform
from collections.abc import Callable
from contextlib import suppress
from operator import attrgetter
from typing import Any

from llvmlite import binding
from numba import njit, types
from numba.core import cgutils
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.callconv import CPUCallConv
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, CompileResult, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.cpu import CPUTargetOptions
from numba.core.funcdesc import FunctionDescriptor
from numba.core.lowering import Lower
from numba.core.runtime import rtsys
from numba.core.typed_passes import NativeLowering

from flowshop.heuristics.jit.dependencies import fingerprint, note_source
from flowshop.heuristics.jit.plain import OPTIONS

_NEEDED = (
    (njit(lambda: 0), "_cache _compile_for_args _insert get_call_template overloads"),
    (CPUTargetOptions, "_nrt forceinline no_cfunc_wrapper no_cpython_wrapper"),
    (FunctionCache, "_load_overload _save_overload load_overload save_overload"),
    (IndexDataCacheFile("", "", ""), "_load_index _source_stamp load save"),
    (rtsys, "initialize"),
    (Lower, "setup_function"),
    (NativeLowering, "lowering_class"),
    (DefaultPassBuilder, "define_nopython_pipeline"),
    (CompileResult, "fndesc library signature"),
    (FunctionDescriptor, "llvm_func_name"),
    (JITCodeLibrary, "get_pointer_to_function"),
    (CPUCallConv, "call_function get_function_type return_status_propagate"),
)
for _owner, _names in _NEEDED:
    attrgetter(*_names.split())(_owner)

# Otherwise LLVM turns a chain of `max` into branches, which the processor cannot predict.
if platform.machine().lower() in ("x86_64", "amd64"):
    binding.set_option("flowshop", "-x86-cmov-converter=false")


def jit(function: Callable[..., Any], *, bare: bool, inline: bool) -> Any:
    dispatcher = njit(
        **OPTIONS,
        pipeline_class=_Pipeline,
        no_cfunc_wrapper=True,
        no_cpython_wrapper=bare,
        # Left unsaid, these two would be taken from whichever caller is compiled first.
        _nrt=not bare,
        forceinline=inline,
    )(function)
    _forget_constants(dispatcher)
    if bare:
        _refuse_python(dispatcher)
    with suppress(RuntimeError, OSError, AttributeError):
        note_source(function)
        dispatcher._cache = _Cache(function)
    return dispatcher


def address(kernel: Any, returns: Any, takes: tuple[Any, ...]) -> int:
    if takes not in kernel.overloads:
        kernel.compile(takes)
    result = kernel.overloads[takes]
    if types.unliteral(result.signature.return_type) != returns:
        raise TypeError(f"{kernel.__name__} must return {returns}")
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))


def call(context: Any, builder: Any, at: Any, signature: Any, arguments: list[Any]) -> Any:
    convention, returns, takes = context.call_conv, signature.return_type, signature.args
    function = builder.inttoptr(at, convention.get_function_type(returns, takes).as_pointer())
    status, value = convention.call_function(builder, function, returns, takes, arguments)
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)
    return value


def _forget_constants(dispatcher: Any) -> None:
    """numba would compile a function anew for each constant that compiled code passes to it."""
    template = dispatcher.get_call_template

    def for_plain_types(arguments: Any, keywords: Any) -> Any:
        return template(tuple(map(types.unliteral, arguments)), keywords)

    dispatcher.get_call_template = for_plain_types


def _refuse_python(dispatcher: Any) -> None:
    """Without a wrapper, a call from Python would crash the interpreter."""

    def refuse(*_: Any, **__: Any) -> None:
        raise TypeError(f"only compiled code can call {dispatcher.__name__}")

    dispatcher._compile_for_args, dispatcher._insert = refuse, lambda *_: None


class _Cache(FunctionCache):
    """Valid for as long as a function's `fingerprint` is. numba's looks at its own file alone."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._function = function
        self._cache_file.__class__ = _CacheFile

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba's imports all that it needs to compile, SciPy included, which takes half a second.
        Only its runtime is needed."""
        rtsys.initialize(context)
        self._cache_file._source_stamp = fingerprint(self._function)
        with suppress(Exception):  # Unpickling a damaged file can raise anything.
            return self._load_overload(signature, context)

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):
            self._save_overload(signature, result)


class _CacheFile(IndexDataCacheFile):
    """Data says what it is for: an index is written first, and so may point at older data."""

    def save(self, key: Any, data: Any) -> None:
        super().save(key, ((self._source_stamp, key), data))

    def load(self, key: Any) -> Any:
        purpose, data = super().load(key) or (None, None)
        return data if purpose == (self._source_stamp, key) else None

    def _load_index(self) -> Any:
        with suppress(Exception):
            return super()._load_index()
        return {}


class _Lower(Lower):
    def setup_function(self, description: Any) -> None:
        super().setup_function(description)
        self.function.attributes.add("optsize")


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):
    _name = "flowshop_lowering"
    lowering_class = _Lower


class _Pipeline(CompilerBase):
    """numba's own, but LLVM unrolls no loop. Ours are short and vectorised by hand, so that is
    quicker both to compile and to run."""

    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (_Lowering if step is NativeLowering else step, about) for step, about in manager.passes
        ]
        manager.finalize()
        return [manager]
