"""How many threads this process can keep busy. `os.cpu_count()` ignores a container's quota."""

import os
from collections.abc import Iterator
from pathlib import Path


def usable_cpus(root: Path = Path("/")) -> int:
    """The CPUs that we may run on, within the cgroup quota.

    A fractional quota is rounded down: a thread too many would get the whole process throttled,
    health checks and deadlines included.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min([cores or 1, *_quotas(root)]))


def _quotas(root: Path) -> Iterator[int]:
    cgroups = root / "sys/fs/cgroup"
    entries = _words(root / "proc/self/cgroup")
    own = next((Path(e.removeprefix("0::/")) for e in entries if e.startswith("0::/")), Path())
    version_2 = [_words(cgroups / group / "cpu.max") for group in (own, *own.parents)]
    version_1 = [
        w for name in ("quota", "period") for w in _words(cgroups / f"cpu/cpu.cfs_{name}_us")
    ]
    for words in (*version_2, version_1):
        if len(words) == 2 and words[0].isdigit():  # no quota is written "max", or -1
            yield int(words[0]) // int(words[1])


def _words(path: Path) -> list[str]:
    try:
        return path.read_text().split()
    except OSError:
        return []
