"""Loads the compiled kernel from the user's cache folder, and compiles it if it is not there.

Importing Numba takes longer than all the rest of `stacy query`. Loading an object file does not.
"""

import ctypes
import hashlib
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import platformdirs

from stacy_neo.machine_code import obstacle_to_machine_code

Kernel = Callable[[int, int, int, float, float], int]

INTERPRETED = "The search runs as plain Python, with the same answers but far slower, because {}."

_SYMBOL = "stacy_search"
_PACKAGE = Path(__file__).parents[2]
_SOURCES = ("search/kernel/*.py", "search/native/*.py")
_MODEL_SOURCES = (
    "cells/block.py",
    "cells/cell.py",
    "cells/records.py",
    "model/clock.py",
    "model/graph.py",
)
_DIGEST_BYTES = 32
_lock = threading.Lock()
_loaded: list[Kernel | None] = []


def load_kernel() -> Kernel | None:
    """`kernel.entry.run`, which takes the address of a `Search`. A call releases the GIL.

    None if there can be no machine code. The first call then warns that the search is interpreted.
    """
    with _lock:
        if not _loaded:
            kernel, obstacle = _kernel_or_obstacle()
            _loaded.append(kernel)
            if obstacle:
                warnings.warn(INTERPRETED.format(obstacle), RuntimeWarning, stacklevel=1)
        return _loaded[0]


def _kernel_or_obstacle() -> tuple[Kernel | None, str | None]:
    if obstacle := obstacle_to_machine_code():
        return None, obstacle
    try:
        return _load()[0], None
    except Exception as error:  # Numba may be missing, or have changed what we build on
        cause = str(error).strip().partition("\n")[0]
        return None, f"it could not be compiled ({type(error).__name__}: {cause})"


def kernel_file() -> Path:
    """Where the code for this source, this compiler and this processor is kept."""
    compiler = _numba_version(), llvmlite.__version__, llvm.llvm_version_info
    digest = hashlib.sha256(repr((_processor(), compiler)).encode())
    for pattern in (*_SOURCES, *_MODEL_SOURCES):
        for source in sorted(_PACKAGE.glob(pattern)):
            digest.update(source.read_bytes())
    return platformdirs.user_cache_path("stacy-neo") / f"search-{digest.hexdigest()[:24]}.o"


@cache
def _load() -> tuple[Kernel, Any]:
    """With the engine, which owns the code."""
    file = kernel_file()
    code = _read(file) or _compile(file)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    whole, real = ctypes.c_int64, ctypes.c_double
    signature = ctypes.CFUNCTYPE(whole, ctypes.c_void_p, whole, whole, real, real)
    return signature(engine.get_function_address(_SYMBOL)), engine


def _numba_version() -> bytes | None:
    """The file that states it. Even `importlib.metadata` would add 15 ms to every query."""
    spec = find_spec("numba")
    if spec is None or spec.origin is None:
        return None
    return Path(spec.origin).with_name("_version.py").read_bytes()


def _processor() -> tuple[str, str, str]:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def _machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, name, features = _processor()
    target = llvm.Target.from_triple(triple)
    return target.create_target_machine(cpu=name, features=features, opt=3, jit=True)


def _read(file: Path) -> bytes | None:
    """None if it is missing or damaged: running half a file would crash the process."""
    try:
        stored = file.read_bytes()
    except OSError:
        return None
    code = stored[_DIGEST_BYTES:]
    return code if hashlib.sha256(code).digest() == stored[:_DIGEST_BYTES] else None


def _compile(file: Path) -> bytes:
    from filelock import FileLock

    from stacy_neo.search.native.build import compile_kernel

    code = None
    with suppress(OSError):  # with no cache folder, each process compiles for itself
        file.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(file.with_name("search.lock")):
            if (code := _read(file)) is None:
                code = compile_kernel(_machine(), _SYMBOL)
                file.write_bytes(hashlib.sha256(code).digest() + code)
    return code or compile_kernel(_machine(), _SYMBOL)
