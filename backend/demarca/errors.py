"""The error that a user can act on."""

from collections.abc import Sequence


class InputError(ValueError):
    """Unusable input. The message names the cause and the way out.

    `field` is the option or spec key to change, so that a form can show the message beside it,
    and `choices` are the values that would do, where the user has to pick one.
    """

    def __init__(
        self, message: str, *, field: str | None = None, choices: Sequence[str] = ()
    ) -> None:
        super().__init__(message)
        self.field = field
        self.choices = tuple(choices)
