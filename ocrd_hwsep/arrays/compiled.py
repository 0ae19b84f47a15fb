"""Loops that numba compiles: serial, for one signature each, and cached where a cache can be kept.

A kernel checks no index, so its caller sizes every array. It calls no other kernel, and reads no constant of
another module: the cache is renewed only when the kernel's own file changes.
"""

import gc
import logging
import os
import stat
import sys
import tempfile
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any

LOG = logging.getLogger("ocrd.hwsep")
BLAS = "scipy.linalg.cython_blas"


class Kernel:
    """A function that is compiled, or read from the cache, when first called. Until then numba is not imported."""

    warned = False

    def __init__(self, function: Callable[..., Any], signature: str, options: dict[str, Any]) -> None:
        self.function, self.signature, self.__doc__ = function, f"({signature},)", function.__doc__
        self.options = {"error_model": "numpy", "no_cfunc_wrapper": True, **options}

    def __call__(self, *arguments: Any) -> Any:
        return self.machine_code(*arguments)

    @cached_property
    def machine_code(self) -> Callable[..., Any]:
        import numba

        # NUMBA_DISABLE_JIT holds for other code only. As plain Python, a kernel's sums of bytes would overflow.
        config: Any = numba.config
        disabled, config.DISABLE_JIT = config.DISABLE_JIT, 0
        try:
            return self._compile(numba)
        finally:
            config.DISABLE_JIT = disabled

    def _compile(self, numba: Any) -> Callable[..., Any]:
        try:
            try:
                kernel = numba.njit(cache=True, **self.options)(self.function)
            except RuntimeError:  # neither the package nor the user's home can be written to
                numba.config.CACHE_DIR = str(private_folder())
                kernel = numba.njit(cache=True, **self.options)(self.function)
            kernel.compile(self.signature)
        except numba.NumbaError:
            raise
        except Exception as error:  # a full disk, a damaged file, or no folder at all
            kernel = numba.njit(self.signature, **self.options)(self.function)
            if not Kernel.warned:
                LOG.warning("compiled code cannot be cached (%s); set NUMBA_CACHE_DIR to a folder of your own", error)
            Kernel.warned = True
        kernel.disable_compile()
        return kernel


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
    # No kernel does linear algebra, and numba would spend a third of its start on importing SciPy's.
    without_blas = sys.modules.setdefault(BLAS, None) is None  # type: ignore[arg-type]
    try:
        for kernel in KERNELS:
            _ = kernel.machine_code
        gc.freeze()
    finally:
        if without_blas:
            del sys.modules[BLAS]
        if collecting:
            gc.enable()


def private_folder() -> Path:
    """A temporary folder that outlasts the run. What is cached in it gets executed, so it must be ours alone."""
    folder = Path(tempfile.gettempdir(), f"ocrd_hwsep-{os.getuid()}")
    folder.mkdir(stat.S_IRWXU, exist_ok=True)
    status = folder.lstat()
    if not stat.S_ISDIR(status.st_mode) or status.st_uid != os.getuid() or status.st_mode & 0o077:
        raise PermissionError(f"{folder} is not private")
    return folder
