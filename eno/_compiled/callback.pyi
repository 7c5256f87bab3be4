class Callback:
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
