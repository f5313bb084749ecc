"""Compiles a kernel and all its routines as one program.

Left alone, Numba optimises every function and makes machine code for it, and then does both again inside
each caller, all the way up. Here a routine stops at LLVM's intermediate code, and only kernels go further.
"""

from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from brvrp.solvers.compiler import lowering

SPEED_LEVEL = 1
"""Level 3 takes LLVM half as long again, for kernels that are about 2% faster."""
_WRAPPER = "_ZN7cpython"
"""The function that unpacks Python's arguments. It is long, and optimising it gains nothing."""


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
        return [lowering.passes(self.state)]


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
