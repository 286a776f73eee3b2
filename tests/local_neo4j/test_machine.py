"""The memory limits of containers, from files as Linux lays them out."""

import psutil
import pytest

from stacy_neo.local_neo4j.machine import memory

MB = 1_000_000
VERSION_2 = {
    "proc/self/cgroup": "0::/app/job\n",
    "sys/fs/cgroup/app/job/memory.max": "max\n",
    "sys/fs/cgroup/app/memory.max": f"{90 * MB}\n",
    "sys/fs/cgroup/app/memory.current": f"{80 * MB}\n",
    "sys/fs/cgroup/app/memory.stat": f"anon 7\nactive_file {5 * MB}\ninactive_file {25 * MB}\n",
}
# Docker shows the group's path on the host, and mounts only that group.
VERSION_1 = {
    "proc/self/cgroup": "4:memory:/docker/abc\n1:cpu,cpuacct:/\n0::/\n",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": f"{90 * MB}\n",
    "sys/fs/cgroup/memory/memory.usage_in_bytes": f"{80 * MB}\n",
    "sys/fs/cgroup/memory/memory.stat": f"total_active_file 0\ntotal_inactive_file {30 * MB}\n",
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2])
def test_a_groups_limit_counts_and_its_file_cache_is_free(tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert memory(tmp_path) == (90 * MB, 40 * MB)


def test_without_groups_it_is_the_machines(tmp_path):
    assert memory(tmp_path).total_bytes == psutil.virtual_memory().total
