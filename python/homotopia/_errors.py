"""The exceptions and the warning."""


class HomotopiaError(Exception):
    """Its text is that of the command: the cause, the line with the place marked, and how to mend it."""

    def __init__(self, text: str, message: str | None = None, help: str | None = None, line: int | None = None) -> None:
        super().__init__(text)
        self.message = message or text
        """The cause, in one line."""
        self.help = help
        self.line = line
        """The line of the model, from 1."""


class ModelError(HomotopiaError, ValueError):
    """The model cannot be read, or poses no problem."""


class UnsupportedError(HomotopiaError):
    """The model is of a kind that this cannot be done for."""


class RequestError(HomotopiaError, ValueError):
    """An argument is wrong or missing."""


class LimitError(HomotopiaError):
    """One of the limits in `homotopia.settings` was reached."""


class MemoryLimitError(LimitError, MemoryError):
    """The work needs more memory than it may have. It was stopped, and its memory is free again."""


class UndefinedError(HomotopiaError, ArithmeticError):
    """A value does not exist."""


class ConvergenceError(HomotopiaError, ArithmeticError):
    """An iteration found no answer that can be trusted."""


class HomotopiaWarning(UserWarning):
    """A likely slip in a model, or a value that is less accurate than it looks."""


KINDS: dict[str, type[HomotopiaError]] = {
    "Syntax": ModelError,
    "Model": ModelError,
    "Unsupported": UnsupportedError,
    "Request": RequestError,
    "Limit": LimitError,
    "Undefined": UndefinedError,
    "NoConvergence": ConvergenceError,
}
