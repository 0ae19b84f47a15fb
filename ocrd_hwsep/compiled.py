"""Loops that numba compiles: serial, for one signature each, and cached where a cache can be kept.

A kernel checks no index, so its caller sizes every array. It calls no other kernel, and reads no constant of
another module: the cache is renewed only when the kernel's own file changes.
"""

import gc
import logging
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

LOG = logging.getLogger("ocrd.hwsep")


class Kernel:
    """A function that is compiled, or read from the cache, when first called. Until then numba is not imported."""

    def __init__(self, function: Callable[..., Any], signature: str, options: dict[str, Any]) -> None:
        self.function, self.signature, self.__doc__ = function, f"({signature},)", function.__doc__
        self.options = {"error_model": "numpy", "no_cfunc_wrapper": True, **options}

    def __call__(self, *arguments: Any) -> Any:
        return self.machine_code(*arguments)

    @cached_property
    def machine_code(self) -> Callable[..., Any]:
        from numba import njit

        try:
            return njit(self.signature, cache=True, **self.options)(self.function)
        except Exception:  # no folder to write to, a full disk, a damaged file; a fault of the kernel comes again
            _warn_of_no_cache()
            return njit(self.signature, **self.options)(self.function)


KERNELS: list[Kernel] = []


def compiled(signature: str, **options: Any) -> Callable[[Callable[..., Any]], Kernel]:
    """Make a kernel. The signature lists the types of the arguments, in numba's notation; options are `njit`'s."""

    def register(function: Callable[..., Any]) -> Kernel:
        KERNELS.append(Kernel(function, signature, options))
        return KERNELS[-1]

    return register


@cache
def load_kernels() -> None:
    """Get the kernels of all imported modules ready, once, so that forked workers need not each do it."""
    collecting = gc.isenabled()
    # The libraries' objects stay for good. Searching them for garbage would take as long as several pages.
    gc.disable()
    try:
        for kernel in KERNELS:
            _ = kernel.machine_code
        gc.freeze()
    finally:
        if collecting:
            gc.enable()


@cache
def _warn_of_no_cache() -> None:
    LOG.warning("compiled code cannot be cached, which slows every start; set NUMBA_CACHE_DIR to a folder of your own")
