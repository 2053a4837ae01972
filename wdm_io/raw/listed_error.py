"""An input error with several faults, which a terminal shows on a line each."""

from wdm_algos.errors import InputError


class ListedError(InputError):
    faults: tuple[str, ...] = ()

    @property
    def headline(self) -> InputError:
        """The same error without its faults."""
        return InputError(self.cause, self.cure, self.file)

    def __str__(self) -> str:
        return "\n".join((str(self.headline), *self.faults))
