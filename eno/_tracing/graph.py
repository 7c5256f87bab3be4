"""The arithmetic of a function at one point, with each distinct term once."""

from __future__ import annotations

from typing import Any, NamedTuple, NoReturn

Node = tuple[Any, ...]  # an operation and its operands' numbers, an input's row, or a constant
LEAVES = ("input", "constant")
_MOST_NODES = 20000


class UntraceableError(TypeError):
    """The function does something that has no record. The message continues "it ..."."""


class Record(NamedTuple):
    """Every node comes after its operands."""

    nodes: tuple[Node, ...]
    outputs: tuple[int, ...]
    inputs: int

    def needed(self) -> dict[int, Node]:
        """The nodes that lead to an output, in order."""
        numbers = set(self.outputs)
        for number in reversed(range(len(self.nodes))):
            if number in numbers and self.nodes[number][0] not in LEAVES:
                numbers.update(self.nodes[number][1:])
        return {number: self.nodes[number] for number in sorted(numbers)}


class Graph:
    def __init__(self, nodes: tuple[Node, ...] = ()) -> None:
        self._numbers = {node: k for k, node in enumerate(nodes)}
        self._nodes = list(nodes)
        self._refusal: str | None = None

    def add(self, *node: Any) -> int:
        number = self._numbers.setdefault(node, len(self._nodes))
        if number == len(self._nodes):
            self._nodes.append(node)
        if number > _MOST_NODES:
            self.refuse(f"has over {_MOST_NODES} operations")
        return number

    def include(self, record: Record) -> list[int]:
        """Add another function of the same inputs, and return the numbers of its outputs."""
        numbers: dict[int, int] = {}
        for number, (name, *operands) in record.needed().items():
            numbers[number] = self.add(
                name, *(x if name in LEAVES else numbers[x] for x in operands)
            )
        return [numbers[k] for k in record.outputs]

    def constant(self, value: float) -> int:
        return self.add("constant", float(value).hex())  # as text, -0 is not 0, and NaN is NaN

    def value(self, number: int) -> float | None:
        """That of a constant."""
        node = self._nodes[number]
        return float.fromhex(node[1]) if node[0] == "constant" else None

    def refuse(self, reason: str) -> NoReturn:
        self._refusal = self._refusal or reason
        raise UntraceableError(reason)

    def record(self, outputs: list[int], inputs: int) -> Record:
        if self._refusal:  # the function caught it, and so took a path that real data would not
            raise UntraceableError(self._refusal)
        return Record(tuple(self._nodes), tuple(outputs), inputs)
