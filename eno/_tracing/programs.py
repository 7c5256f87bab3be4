"""Turns a record into a program for the interpreter."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache

from .._compiled import interpreter
from .graph import LEAVES, Node, Record, UntraceableError

_INPUT, _OUTPUT, _REGISTER, _CONSTANT = range(4)  # an operand is 4 * its row + one of these
_PAIRS = [f"{first}, {second}" for first in interpreter.FIRST for second in interpreter.SECOND]
_CODES = {name: code for code, name in enumerate([*interpreter.OPERATIONS, *_PAIRS])}


@lru_cache(maxsize=256)
def program(record: Record) -> interpreter.Program:
    """It leaves out what no output needs, and reuses a register after its last reading."""
    nodes = _paired(record)
    last_use = {k: at for at, (name, *read) in nodes.items() if name not in LEAVES for k in read}
    places: dict[int, int] = {}
    code: list[list[int]] = []
    constants: list[float] = []
    free: list[int] = []
    registers = 0

    def emit(name: str, result: int, operands: list[int]) -> None:
        code.append([_CODES[name], result, *(3 * operands)[:3]])

    for number, (name, *operands) in nodes.items():
        if name == "input":
            places[number] = 4 * operands[0] + _INPUT
        elif name == "constant":
            places[number] = 4 * len(constants) + _CONSTANT
            constants.append(float.fromhex(operands[0]))
        else:
            spent = [places[k] for k in dict.fromkeys(operands) if last_use[k] == number]
            free += [place for place in spent if place % 4 == _REGISTER]
            if number in record.outputs:
                places[number] = 4 * record.outputs.index(number) + _OUTPUT
            elif free:
                places[number] = free.pop()
            else:
                places[number], registers = 4 * registers + _REGISTER, registers + 1
            emit(name, places[number], [places[k] for k in operands])
    for row, number in enumerate(record.outputs):
        if places[number] != 4 * row + _OUTPUT:
            emit("copy", 4 * row + _OUTPUT, [places[number]])
    if registers > interpreter.MOST_REGISTERS:
        raise UntraceableError(f"holds over {interpreter.MOST_REGISTERS} values at once")
    return interpreter.Program(code, constants, record.inputs, len(record.outputs), registers)


def _paired(record: Record) -> dict[int, Node]:
    """The nodes that are needed. A sum or product with one reader becomes part of that one."""
    nodes = record.needed()
    uses = Counter(k for name, *read in nodes.values() if name not in LEAVES for k in read)
    uses.update(record.outputs)
    for number, (name, *operands) in list(nodes.items()):
        for side, k in enumerate(operands if name in interpreter.FIRST else ()):
            if uses[k] == 1 and nodes[k][0] in interpreter.FIRST:
                first, *inner = nodes.pop(k)
                second = "subtract from" if side and name == "subtract" else name
                nodes[number] = (f"{first}, {second}", *inner, operands[1 - side])
                break
    return nodes
