"""Whether this process may run code that it has compiled."""

import os

import llvmlite.binding as llvm


def obstacle_to_machine_code() -> str | None:
    """What forbids it in this process, if anything does."""
    if os.environ.get("NUMBA_DISABLE_JIT", "").strip() not in ("", "0"):
        return "NUMBA_DISABLE_JIT is set"
    try:
        llvm.check_jit_execution()  # LLVM itself would go on, and crash at the first call
    except OSError:
        return "this system forbids executable memory"
    return None
