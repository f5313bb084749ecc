"""Compiles a kernel and all its routines as one program.

Left alone, Numba optimises every function and makes machine code for it, and then does both again inside
each caller, all the way up. Here a routine stops at LLVM's intermediate code, and only kernels go further.
Numba's passes also skip the work that code without allocation does not need.
"""

from collections.abc import Callable
from types import CodeType
from typing import Any, cast

import llvmlite.binding as llvm
from llvmlite import ir
from numba.core import cgutils, config, typed_passes, types, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, DefaultPassBuilder
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.lowering import Lower
from numba.np.arrayobj import fix_integer_index, load_item

from brvrp.solvers.compiler.reference import Reference

SPEED_LEVEL = 1
"""Level 3 takes LLVM half as long again, for kernels that are about 2% faster."""
_WRAPPER = "_ZN7cpython"
"""The function that unpacks Python's arguments. It is long, and optimising it gains nothing."""
_BLOCKS_INLINED = 8
"""A routine with more basic blocks than this stays a call."""


class _RoutineCode(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Only put variables in registers, which shrinks the code that each kernel copies."""
        module.data_layout = self._codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._codegen._pass_builder())

    def finalize(self) -> None:
        self._finalized = True


class _KernelCode(_RoutineCode):
    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.name.startswith(_WRAPPER):
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def finalize(self) -> None:
        self._codegen._check_llvm_bugs()
        module, called = self._final_module, _called(self, {})
        exported = {function.name for function in module.functions if not function.is_declaration}
        if routines := [library._final_module for library in called if type(library) is _RoutineCode]:
            module.link_in(_joined(routines))
        for library in called:  # Numba's own come last: of those, the linker only takes what is called.
            if type(library) is not _RoutineCode:
                module.link_in(library._get_module_for_linking(), preserve=True)
        for function in module.functions:
            if not function.is_declaration and function.name not in exported:
                function.linkage = "internal"
        tuning = llvm.create_pipeline_tuning_options(speed_level=SPEED_LEVEL)
        tuning.loop_unrolling = False  # The loops are short.
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(module, builder)
        module.verify()
        self._finalize_final_module()


def _called(library: Any, found: dict[Any, None]) -> dict[Any, None]:
    """The libraries to link. Any but a routine's already holds all that it calls."""
    for other in library._linking_libraries:
        if other not in found:
            found[other] = None
            if type(other) is _RoutineCode:
                _called(other, found)
    return found


def _joined(modules: list[Any]) -> Any:
    """A copy of them all in one. By halves, as each link walks the whole of its target."""
    if len(modules) == 1:
        return modules[0].clone()
    joined = _joined(modules[: len(modules) // 2])
    joined.link_in(_joined(modules[len(modules) // 2 :]))
    return joined


class _Pipeline(Compiler):
    def define_pipelines(self) -> list[Any]:
        return [_passes(self.state)]


class RoutinePipeline(_Pipeline):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _RoutineCode(self.state.targetctx.codegen(), function.__qualname__)
        self.state.flags.no_compile = True

        def entry_point(*_: object) -> None:
            raise TypeError(f"{function.__qualname__} is a routine, which only a kernel can call")

        result = super().compile_extra(function)._replace(entry_point=entry_point)
        result.target_context.insert_user_function(entry_point, result.fndesc, [result.library])
        return result


class KernelPipeline(_Pipeline):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _KernelCode(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        result = super().compile_extra(function)
        for environment in result._find_referenced_environments():  # The routines', which `print` needs.
            result.codegen.set_env(environment.env_name, environment)
        return result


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
        if isinstance(value, ir.Argument) and isinstance(self.typeof(name), Reference):
            value.add_attribute("noalias")  # Nothing writes to the tuple, so its fields need one load each.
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


def _passes(state: Any) -> PassManager:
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
