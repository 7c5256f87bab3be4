"""How much memory and how many cores this process may use."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_PROCESS, _GROUPS = Path("/proc/self"), Path("/sys/fs/cgroup")


def machine_memory() -> float:
    """The bytes that the processes of this machine, container or job have between them."""
    limits = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for group in _control_groups("memory"):
        limits += _numbers(group / "memory.max", group / "memory.limit_in_bytes")
    return min(limit for limit in limits if limit > 0)


def process_memory() -> float:
    """The bytes that `ulimit -v` and `ulimit -d` leave to this process."""
    try:
        import resource
    except ImportError:
        return math.inf
    pages, left = _numbers(_PROCESS / "statm") or [0] * 7, [math.inf]
    for kind, used in ((resource.RLIMIT_AS, pages[0]), (resource.RLIMIT_DATA, pages[5])):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            left.append(max(limit - used * resource.getpagesize(), 0))
    return min(left)


def own_cores() -> set[int]:
    # Once OpenMP has bound its threads, this one's core says nothing of the others'.
    is_bound = os.environ.get("OMP_PROC_BIND", "false") != "false" or "OMP_PLACES" in os.environ
    if is_bound or not hasattr(os, "sched_getaffinity"):
        return set(range(os.cpu_count() or 1))
    return os.sched_getaffinity(0)


def core_quota() -> float:
    """The cores' worth of time that the processes of this container have between them."""
    quotas = [math.inf]
    for group in _control_groups("cpu"):
        found = _numbers(group / "cpu.max", group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us")
        if len(found) == 2:
            quotas.append(found[0] / found[1])
    return min(quotas)


def _control_groups(controller: str) -> Iterator[Path]:
    """This process's own and all those round it, in either version of Linux's cgroups."""
    with suppress(OSError, ValueError):
        for line in (_PROCESS / "cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = PurePosixPath(name.lstrip("/"))
                yield from (_GROUPS / controllers / group for group in (own, *own.parents))


def _numbers(*paths: Path) -> list[int]:
    """Those in the files that exist. "max" and -1, which mean no limit, are left out."""
    words = []
    for path in paths:
        with suppress(OSError):
            words += path.read_text().split()
    return [int(word) for word in words if word.isdecimal()]
