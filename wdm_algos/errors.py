"""Errors, named for whose fault they are."""


class InputError(ValueError):
    """The user's file or option is wrong. It reads "file, place: cause. Cure."

    `cause` has no full stop, and `cure` is a whole sentence.
    """

    def __init__(self, cause: str, cure: str = "", file: str = "", place: str = "") -> None:
        super().__init__(cause, cure, file, place)
        self.cause, self.cure, self.file, self.place = cause, cure, file, place

    def __str__(self) -> str:
        where = ", ".join(filter(None, (self.file, self.place)))
        return f"{where}{': ' if where else ''}{self.cause}. {self.cure}".rstrip()


class OptionError(InputError):
    """An option has a value that it cannot have. `cause` begins with its name in Python."""

    def with_flag(self) -> InputError:
        """The same error for the command line."""
        name, _, rest = self.cause.partition(" ")
        return InputError(f"--{name.replace('_', '-')} {rest}", self.cure, self.file, self.place)


class UnsupportedError(InputError):
    """The chosen algorithm cannot do what was asked."""


class AlgorithmError(InputError):
    """An algorithm of the user's own raised an exception, or its answer is not valid."""

    faults: tuple[str, ...] = ()  # a sentence for each clash, of which the message has the first few


class InvalidPlanError(RuntimeError):
    """An algorithm made a plan that breaks the rules: a fault of wdm, never of the input."""
