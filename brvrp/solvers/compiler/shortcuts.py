"""Spares Numba work while it compiles a kernel. Only under its lock, so that no other code is affected."""

import gc
import operator
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import transforms, types
from numba.core.postproc import PostProcessor, VariableLifetime
from numba.core.types.functions import BaseFunction
from numba.core.typing import signature
from numba.cpython.builtins import do_minmax
from numba.extending import lower_builtin

_resolve, _analyse = BaseFunction.get_call_type, PostProcessor.run
_call_types: dict[Any, Any] = {}


@contextmanager
def hurried() -> Iterator[None]:
    with (
        _replaced(BaseFunction, "get_call_type", _call_type),
        _replaced(PostProcessor, "run", _tidy),
        _no_collection(),
    ):
        yield


@contextmanager
def _replaced(owner: type, name: str, method: object) -> Iterator[None]:
    before = getattr(owner, name)
    setattr(owner, name, method)
    try:
        yield
    finally:
        setattr(owner, name, before)


def _call_type(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
    """Numba works out the type of each `a[i]` and `a + b` many times over, by trying all its templates."""
    if keywords:
        return _resolve(function, context, arguments, keywords)
    key = function, tuple(arguments)
    if key not in _call_types:
        known = _extreme_type(function, context, tuple(map(types.unliteral, arguments)))
        _call_types[key] = known or _resolve(function, context, arguments, keywords)
    return _call_types[key]


def _extreme_type(function: Any, context: Any, arguments: tuple[Any, ...]) -> Any:
    """Of `min` or `max` of some numbers, else `None`. Numba compiles a function for each mix of types."""
    numbers = len(arguments) > 1 and all(isinstance(kind, types.Integer | types.Float) for kind in arguments)
    if not numbers or function.typing_key not in (min, max):
        return None
    function._impl_keys[arguments] = f"brvrp.{function.typing_key.__name__}"
    return signature(context.unify_types(*arguments), *arguments)


@lower_builtin("brvrp.min", types.VarArg(types.Number))
def _least(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return do_minmax(context, builder, call.args, values, operator.lt)


@lower_builtin("brvrp.max", types.VarArg(types.Number))
def _most(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return do_minmax(context, builder, call.args, values, operator.gt)


def _tidy(processor: Any, emit_dels: bool = False, extend_lifetimes: bool = False) -> None:
    """After most passes Numba finds where each variable lives, which only releases and generators need."""
    function = processor.func_ir
    if emit_dels or function.is_generator:
        return _analyse(processor, emit_dels, extend_lifetimes)
    function.blocks = transforms.canonicalize_cfg(function.blocks)
    function.variable_lifetime, function.generator_info = VariableLifetime(function.blocks), None


@contextmanager
def _no_collection() -> Iterator[None]:
    """The garbage collector keeps walking the compiler's objects, of which few are garbage."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # This files them all as old, so that they wait for a full collection.
            gc.freeze()
            gc.unfreeze()
        if collecting:
            gc.enable()
