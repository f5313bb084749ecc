"""Numba's passes, less the work that code without allocation does not need."""

from types import CodeType
from typing import Any, cast

from numba.core import cgutils, config, typed_passes, types, untyped_passes
from numba.core.compiler import DefaultPassBuilder
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.lowering import Lower
from numba.np.arrayobj import fix_integer_index, load_item

_BLOCKS_INLINED = 8
"""A routine with more basic blocks than this stays a call."""


class _Lower(Lower):
    def pre_lower(self) -> None:
        """LLVM would copy a routine of any size into its only caller, and then optimise it all over again."""
        super().pre_lower()
        if not self.fndesc.inline and len(self.blocks) > _BLOCKS_INLINED:
            self.function.attributes.add("noinline")

    def lower_getitem(self, result: Any, expression: Any, value: Any, index: Any, signature: Any) -> Any:
        """Read an array's element in a few instructions. Numba takes forty, and LLVM then removes them."""
        context, builder, settings = self.context, self.builder, cast(Any, config)
        array, position = self.typeof(value.name), self.typeof(index.name)
        kinds = cast(Any, position).types if isinstance(position, types.BaseTuple) else (position,)
        plain = type(array) is types.Array and array.layout == "C" and array.ndim == len(kinds) > 0
        if not plain or not all(isinstance(kind, types.Integer) for kind in kinds) or settings.BOUNDSCHECK:
            return super().lower_getitem(result, expression, value, index, signature)
        fields, given = self.loadvar(value.name), self.loadvar(index.name)
        numbers = cgutils.unpack_tuple(builder, given, len(kinds)) if kinds[0] is not position else [given]
        model, offset = context.data_model_manager[array], None
        for axis, (kind, number) in enumerate(zip(kinds, numbers, strict=True)):
            size = builder.extract_value(fields, [model.get_field_position("shape"), axis])
            along = fix_integer_index(context, builder, kind, number, size)
            offset = along if offset is None else builder.add(builder.mul(offset, size), along)
        address = builder.gep(builder.extract_value(fields, model.get_field_position("data")), [offset])
        return context.cast(builder, load_item(context, builder, array, address), array.dtype, result)

    def alloca_lltype(self, name: str, lltype: Any, datamodel: Any = None) -> Any:
        """Numba would also measure the variable for a debugger, by compiling a module that holds it."""
        return cgutils.alloca_once(self.builder, lltype, name=name)

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        """Likewise, and it would load the old value to release it."""
        if name in self._singly_assigned_vars:
            return super().storevar(value, name, argidx)
        self._alloca_var(name, self.typeof(name))
        self.builder.store(value, self.getvar(name))

    def _lower_call_normal(self, function: Any, expression: Any, signature: Any) -> Any:
        """If a routine raises, so does its caller, as no kernel catches. Numba sorts the status six ways."""
        ours = getattr(getattr(function, "dispatcher", None), "is_routine", False)
        if not ours or isinstance(signature.return_type, types.Optional):
            return super()._lower_call_normal(function, expression, signature)
        values = self.fold_call_args(function, signature, expression.args, expression.vararg, expression.kws)
        routine = function.dispatcher.overloads[signature.args]
        context, builder, about = self.context, self.builder, routine.fndesc
        context.add_linking_libs([routine.library])
        callee = context.declare_function(builder.module, about)
        result = cgutils.alloca_once(builder, callee.args[0].type.pointee)
        arguments = context.get_arg_packer(about.argtypes).as_arguments(builder, values)
        status = builder.call(callee, [result, builder.function.args[1], *arguments])
        with cgutils.if_unlikely(builder, cgutils.is_true(builder, status)):
            builder.ret(status)
        return context.get_returned_value(builder, about.restype, builder.load(result))


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name = "brvrp_lowering"
    lowering_class = _Lower


def passes(state: Any) -> PassManager:
    needless = {
        typed_passes.NopythonRewrites,  # Fuses expressions of whole arrays.
        typed_passes.IRLegalization,  # Finds where each variable dies, to release its reference.
    }
    if not any(isinstance(constant, CodeType) for constant in state.func_id.code.co_consts):
        needless.add(untyped_passes.InlineClosureLikes)
    manager = PassManager("brvrp")
    for step, name in DefaultPassBuilder.define_nopython_pipeline(state).passes:
        if step not in needless:
            manager.add_pass(_Lowering if step is typed_passes.NativeLowering else step, name)
    manager.finalize()
    return manager
