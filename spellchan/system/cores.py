"""The processor: its kind, and how many cores this process may use, which in a container can be fewer than all."""

import os
from itertools import takewhile


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def processor_kind() -> str:
    """Its maker and instruction sets, or whatever the system tells of them."""
    try:
        with open("/proc/cpuinfo", encoding="ascii", errors="replace") as file:
            first_core = takewhile(str.strip, file)
            return "".join(line for line in first_core if line.startswith(("vendor_id", "flags", "Features")))
    except OSError:
        import platform

        return f"{platform.machine()} {platform.processor()}"
