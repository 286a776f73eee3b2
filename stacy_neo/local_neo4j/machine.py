"""How much memory this process may have: the machine's, within the limits of its container."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import psutil

# By the controller's name in /proc/self/cgroup, which is empty in version 2: the files of the limit
# and the usage, and the prefix of the statistics that include the groups below.
_CGROUP_FILES = {
    "": ("memory.max", "memory.current", ""),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
}


class Memory(NamedTuple):
    total_bytes: int
    free_bytes: int
    """With what the system can take back from its file cache, and with free swap."""


def memory(root: Path = Path("/")) -> Memory:
    """`root` is the folder that holds proc and sys."""
    machine = psutil.virtual_memory()
    with warnings.catch_warnings(action="ignore"):  # about counters that a sandbox hides
        swap_bytes = psutil.swap_memory().free
    limits = [Memory(machine.total, machine.available + swap_bytes), *_cgroups(root)]
    free_bytes = min(each.free_bytes for each in limits)
    return Memory(min(each.total_bytes for each in limits), max(0, free_bytes))


def _cgroups(root: Path) -> Iterator[Memory]:
    """The limits of this process's control group and of those above it."""
    try:
        lines = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return
    for _, controller, group in (line.split(":", 2) for line in lines):
        own = PurePosixPath(group.lstrip("/"))
        for path in (own, *own.parents) if controller in _CGROUP_FILES else ():
            # A group with no limit says "max", and a container sees only its own, as the root.
            with suppress(OSError, ValueError, KeyError):
                folder = root / "sys/fs/cgroup" / controller / path
                yield _limit_in(folder, *_CGROUP_FILES[controller])


def _limit_in(folder: Path, limit_file: str, usage_file: str, prefix: str) -> Memory:
    limit, usage = (int((folder / name).read_text()) for name in (limit_file, usage_file))
    counts = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
    cached = sum(int(counts[prefix + name]) for name in ("active_file", "inactive_file"))
    return Memory(limit, limit - usage + cached)


def address_space_left() -> int:
    """Under `ulimit -v`, which binds this process alone."""
    if sys.platform == "linux":
        process = psutil.Process()
        if (limit := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            return int(limit - process.memory_info().vms)
    return sys.maxsize
