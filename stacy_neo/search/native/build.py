"""Compiles the kernel with Numba into an object file that needs neither Numba nor Python."""

import inspect
import pkgutil
from functools import cache
from importlib import import_module
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.extending import register_jitable

from stacy_neo.search import kernel
from stacy_neo.search.kernel.entry import run
from stacy_neo.search.kernel.layout import Search
from stacy_neo.search.native.lowering import RecordType

# No division raises, so that no code is made for exceptions.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def compile_kernel(machine: Any, symbol: str) -> bytes:
    code, name = _intermediate_code()
    module = llvm.parse_assembly(code)
    for value in (*module.functions, *module.global_variables):
        if value.name == name:
            value.name = symbol
        elif not value.is_declaration:
            value.linkage = "internal"
            if value.is_function:
                value.add_function_attribute("alwaysinline")
    # Numba optimises function by function. As a whole, the code sheds its checks for errors.
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.slp_vectorization = True
    passes = llvm.create_pass_builder(machine, options)
    passes.getModulePassManager().run(module, passes)
    return bytes(machine.emit_object(module))


@cache
def _intermediate_code() -> tuple[str, str]:
    for found in pkgutil.iter_modules(kernel.__path__, kernel.__name__ + "."):
        for function in vars(import_module(found.name)).values():
            if inspect.isfunction(function) and function.__module__ == found.name:
                register_jitable(**_OPTIONS)(function)
    numbers = (numba.int64, numba.int64, numba.float64, numba.float64)
    compiled = numba.cfunc(numba.int64(RecordType(Search), *numbers), error_model="numpy")(run)
    return compiled.inspect_llvm(), compiled.native_name
