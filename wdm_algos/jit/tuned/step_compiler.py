"""Compiling a step only as far as its callers need it. This halves the wait on a first run.

Numba optimizes every function and turns it into machine code, then does both again inside each caller, at every
level of nesting. A step is only ever linked into a kernel, so it can stop at LLVM's intermediate form.
A lean kernel is then optimized once and lightly: that takes a third as long, and the code measures as fast.
"""

from types import CodeType
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.typed_passes import NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes

from wdm_algos.jit.tuned.overheads import without_overheads

# The shortcut leans on Numba's internals, so later versions than were tried take the long way to the same code.
LAST_VERSION_TRIED = (0, 68)


# Lighter optimization also leans on how this version runs LLVM's passes.
LIGHT = numba.version_info.short == LAST_VERSION_TRIED


class _LightLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        if not LIGHT:
            super()._optimize_functions(module)
            return
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager(opt=1)
                passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        options = llvm.create_pipeline_tuning_options()
        options.speed_level, options.loop_vectorization, options.slp_vectorization = 1, True, False
        options.loop_unrolling = options.loop_interleaving = False
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class _ShortCompiler(Compiler):
    def define_pipelines(self) -> Any:
        """Without the passes for closures and for expressions on whole arrays. Each analyses the function anew."""
        (pipeline,) = super().define_pipelines()
        has_closures = any(isinstance(each, CodeType) for each in self.state.func_id.code.co_consts)
        if LIGHT and not has_closures:
            pipeline.passes = [
                each for each in pipeline.passes if each[0] not in (InlineClosureLikes, NopythonRewrites)
            ]
            pipeline.finalize()
        return [pipeline]


class _LeanCompiler(_ShortCompiler):
    def __init__(self, typing: Any, target: Any, _: Any, *others: Any) -> None:
        library = _LightLibrary(target.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing, target, library, *others)

    def compile_extra(self, function: Any) -> Any:
        with without_overheads():
            return super().compile_extra(function)


LEAN_FLAGS: dict[str, Any] = {"_nrt": False} | ({"pipeline_class": _LeanCompiler} if LIGHT else {})


class _LinkOnlyLibrary(_LightLibrary):
    _final_module: Any

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # the copy that callers get
        # Numba needs an address for the step's environment, and machine code for nothing else.
        names = (variable.name for variable in self._final_module.global_variables)
        environments = "\n".join(f'@"{name}" = common global i8* null' for name in names if "NumbaEnv" in name)
        self._final_module = llvm.parse_assembly(f"{self._codegen._create_empty_module(self.name)}\n{environments}")
        super()._finalize_final_module()


class _StepCompiler(_ShortCompiler):
    def __init__(self, typing: Any, target: Any, _: Any, *others: Any) -> None:
        super().__init__(typing, target, _LinkOnlyLibrary(target.codegen(), "step"), *others)


def compile_step(function: Any, **flags: Any) -> Any:
    if numba.version_info.short <= LAST_VERSION_TRIED:
        flags["pipeline_class"] = _StepCompiler
    return _one_signature(numba.njit(_nrt=False, no_cpython_wrapper=True, **flags)(function))


def _one_signature(dispatcher: Any) -> Any:
    """Numba would compile a step again for each constant and each width of integer that it is called with."""
    template_for = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        kind = types.unliteral(kind) if isinstance(kind, types.Literal) else kind
        return types.int64 if isinstance(kind, types.Integer) and kind.signed else kind

    dispatcher.get_call_template = lambda kinds, named: template_for(tuple(map(widened, kinds)), named)
    return dispatcher
