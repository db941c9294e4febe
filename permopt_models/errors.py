"""One exception for bad input, and one for our own faults."""


class InputError(ValueError):
    """An argument or a file that cannot be used. The message names it and the cause."""


class InternalError(RuntimeError):
    """An answer failed its last check. That is a fault in permopt, and never a status."""

    def __str__(self) -> str:
        return (
            f"{super().__str__().rstrip('.')}. This is a fault in permopt, not in your input, so "
            "no answer is given. Please report it, with the input."
        )
