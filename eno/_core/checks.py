"""Turns what users pass into plain values, or says what is wrong with it."""

import inspect
import math
import numbers
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

_FEW = 4  # names to suggest
_LONGEST_LIST = 160  # characters of names that a message gives in full


def number(
    name: str, value: object, *, above: float | None = None, at_least: float | None = None
) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    result = float(value)
    if not math.isfinite(result):
        raise ValueError(f"{name} must be finite, not {result}")
    if above is not None and result <= above:
        raise ValueError(f"{name} must be greater than {above:g}, not {result:g}")
    if at_least is not None and result < at_least:
        raise ValueError(f"{name} must be at least {at_least:g}, not {result:g}")
    return result


def integer(name: str, value: object, least: int, most: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    result = int(value)
    if result < least or (most is not None and result > most):
        allowed = f"at least {least}" if most is None else f"from {least} to {most}"
        raise ValueError(f"{name} must be {allowed}, not {result}")
    return result


def boolean(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def one_of(what: str, name: object, names: Iterable[str]) -> str:
    """The name in lower case, if it is one of those given."""
    names = list(names)
    if isinstance(name, str) and name.lower() in names:
        return name.lower()
    error = ValueError if isinstance(name, str) else TypeError
    raise error(f"unknown {what} {name!r}; {_advice(name, names)}")


def nearest(name: str, names: Iterable[str]) -> list[str]:
    """The few names that a wrong one is most likely a slip for, or a part of."""
    from difflib import SequenceMatcher  # which only mistakes need

    name = name.lower()
    scores = {
        known: SequenceMatcher(None, name, known.lower()).ratio()
        + 0.3 * (len(name) > 2 and name in known.lower())
        for known in names
    }
    least = max(0.6, max(scores.values(), default=0) - 0.15)
    close = [known for known, score in scores.items() if score >= least]
    return sorted(close, key=lambda known: -scores[known])[:_FEW]


def _advice(name: object, names: Sequence[str]) -> str:
    close = nearest(name, names) if isinstance(name, str) else []
    listed = ", ".join(names)
    if len(listed) <= _LONGEST_LIST:
        return f"choose from {listed}" + (f" (did you mean {close[0]}?)" if close else "")
    if close:
        return f"the nearest {'are' if close[1:] else 'is'} {', '.join(close)}"
    return f"there are {len(names)}, such as {', '.join(names[:: len(names) // _FEW + 1])}"


def instance(name: str, value: object, kind: type | tuple[type, ...], example: str) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be {example}, not {value!r}")


def real_array(name: str, value: object) -> Array:
    """`value` as float64, which may be the caller's own array: do not write to it."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} must be a rectangular array of numbers") from None
    if array.dtype.kind not in "biuf":
        found = repr(value) if array.ndim == 0 else f"values of type {array.dtype}"
        raise TypeError(f"{name} must hold real numbers, not {found}")
    if isinstance(value, np.ma.MaskedArray):
        array = np.where(value.mask, np.nan, array)
    return array.astype(np.float64, copy=False)


def finite_array(name: str, value: object) -> Array:
    array = real_array(name, value)
    if not np.isfinite(array).all():
        where = f" at index {first_index(~np.isfinite(array))}" if array.ndim else ""
        raise ValueError(f"{name} must be finite, but has NaN or infinity{where}")
    return array


def on_arrays(name: str, function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a user's function, and explain the usual slip of one that was written for numbers."""
    try:
        return function(*arguments)
    except (ValueError, TypeError) as error:
        if "truth value of an array" in str(error):
            advice = (
                "np.where(x < 0.5, a, b) in place of `if`, and & or | in place of `and` or `or`"
            )
        elif "arrays can be converted to Python scalars" in str(error):
            advice = "NumPy's functions, such as np.sin, in place of those of math"
        else:
            raise
        raise type(error)(f"{name} is called with whole arrays, so use {advice}") from error


def sampled(name: str, function: object, points: Sequence[Array]) -> Array:
    """A user's function of the coordinates, as a new array of their shape."""
    with np.errstate(all="ignore"):  # it may have no value in a solid, or past a side
        checked = accepts(name, function, "xyz"[: len(points)])
        value = on_arrays(name, checked, *map(np.array, points))
    return spread_over(name, value, np.shape(points[0]))


def spread_over(name: str, value: object, shape: tuple[int, ...]) -> Array:
    values = real_array(name, value)
    if values.shape not in ((), shape):
        raise ValueError(f"{name} must have shape {shape}, not {values.shape}")
    return np.array(np.broadcast_to(values, shape))


def are_equal(a: Any, b: Any) -> bool:
    return a is b or bool(np.array_equal(a, b) if np.ndarray in (type(a), type(b)) else a == b)


def rising(name: str, value: object) -> Array:
    array = finite_array(name, value)
    if array.ndim != 1 or array.size < 2:
        raise ValueError(f"{name} must be a list of at least two numbers, not shape {array.shape}")
    if (np.diff(array) <= 0).any():
        (index,) = first_index(np.diff(array) <= 0)
        raise ValueError(
            f"{name} must rise, but {array[index]:g} is followed by {array[index + 1]:g}"
        )
    return array


def mask(name: str, value: object, shape: tuple[int, ...]) -> Mask:
    array = np.asarray(value)
    if array.dtype != bool and not (array.dtype.kind in "iuf" and np.isin(array, (0, 1)).all()):
        raise TypeError(f"{name} must be True or False in each cell")
    if array.shape not in (shape, ()):
        raise ValueError(f"{name} must have shape {shape}, not {array.shape}")
    return frozen(np.broadcast_to(array, shape).astype(bool))


def first_index(where: Mask | np.bool_) -> tuple[int, ...]:
    return tuple(int(i) for i in np.unravel_index(np.argmax(where), where.shape))


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def settle(value: object, **fields: object) -> None:
    """Replace the fields of a frozen dataclass with their checked forms."""
    for name, field in fields.items():
        object.__setattr__(value, name, field)


def accepts(name: str, function: object, arguments: Sequence[str]) -> Callable[..., Any]:
    """Check a user's function. The result takes positional arguments, even if `t` is a keyword."""
    usage = f"a function of ({', '.join(arguments)})"
    if not callable(function):
        raise TypeError(f"{name} must be {usage}, not {function!r}")
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # compiled functions may have none
        return function
    time = signature.parameters.get("t")
    by_keyword = arguments[-1] == "t" and time is not None and time.kind is time.KEYWORD_ONLY
    try:
        if by_keyword:
            signature.bind(*arguments[:-1], t=0.0)
        else:
            signature.bind(*arguments)
    except TypeError:
        raise TypeError(f"{name} must be {usage}, but it takes {signature}") from None
    return (lambda *values: function(*values[:-1], t=values[-1])) if by_keyword else function
