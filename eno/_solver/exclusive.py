"""Guards the methods that work on a simulation."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Method = TypeVar("Method", bound=Callable[..., Any])


def exclusive(method: Method) -> Method:
    """No second thread may come in while it runs, and no rank may leave without the others."""

    @wraps(method)
    def guarded(self: Any, *arguments: Any, **options: Any) -> Any:
        if not self._lock.acquire(False):
            raise RuntimeError(
                "another thread is using this Simulation; give each thread its own, or use "
                "threads= to share one among the cores"
            )
        try:
            if self._communicator.size == 1:
                return method(self, *arguments, **options)
            with self._communicator.lockstep():
                return method(self, *arguments, **options)
        finally:
            self._lock.release()

    return cast(Method, guarded)
