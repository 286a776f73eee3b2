"""Loads the compiled kernel from the user's cache folder, and compiles it if it is not there.

Importing Numba takes longer than all the rest of `stacy query`. Loading an object file does not.
"""

import ctypes
import hashlib
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import platformdirs

Kernel = Callable[[int, int, int, float, float, float], int]

_SYMBOL = "stacy_search"
_PACKAGE = Path(__file__).parents[2]
_SOURCES = ("search/kernel/*.py", "search/native/*.py")
_MODEL_SOURCES = ("model/cell.py", "model/clock.py", "model/graph.py", "model/records.py")
_DIGEST_BYTES = 32
_lock = threading.Lock()


def load_kernel() -> Kernel:
    """`kernel.entry.run`, which takes the address of a `Search`. A call releases the GIL."""
    with _lock:
        return _load()[0]


def kernel_file() -> Path:
    """Where the code for this source and this processor is kept."""
    digest = hashlib.sha256(repr((_processor(), llvm.llvm_version_info)).encode())
    for pattern in (*_SOURCES, *_MODEL_SOURCES):
        for source in sorted(_PACKAGE.glob(pattern)):
            digest.update(source.read_bytes())
    return platformdirs.user_cache_path("stacy-neo") / f"search-{digest.hexdigest()[:24]}.o"


@cache
def _load() -> tuple[Kernel, Any]:
    """With the engine, which owns the code."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    file = kernel_file()
    code = _read(file) or _compile(file)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    whole, real = ctypes.c_int64, ctypes.c_double
    signature = ctypes.CFUNCTYPE(whole, ctypes.c_void_p, whole, whole, real, real, real)
    return signature(engine.get_function_address(_SYMBOL)), engine


def _processor() -> tuple[str, str, str]:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def _machine() -> Any:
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
