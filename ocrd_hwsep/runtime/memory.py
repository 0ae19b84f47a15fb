"""Each page needs the same large arrays again, and fresh memory from the system costs a twentieth of a page's time."""

import ctypes
import platform

TRIM_THRESHOLD, MMAP_THRESHOLD = -1, -3  # the numbers of glibc's settings
KEPT, LARGEST_KEPT = 64 << 20, 16 << 20  # bytes: in all, and of one array


def keep_freed_memory() -> None:
    if platform.libc_ver()[0] == "glibc":
        library = ctypes.CDLL(None)
        library.mallopt(TRIM_THRESHOLD, KEPT)
        library.mallopt(MMAP_THRESHOLD, LARGEST_KEPT)
