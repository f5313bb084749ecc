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
