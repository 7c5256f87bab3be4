class Routine:
    inputs: int
    outputs: int

class Callback:
    errors: list[BaseException]
    def __init__(
        self,
        name: str,
        function: object,
        variables: int,
        inputs: int,
        rows: int,
        errors: list[BaseException],
        failure: type[Exception],
    ) -> None: ...
    def use(self, routine: Routine | None) -> None: ...
