"""The exceptions that Convoy raises. An exception of your own code reaches you as it is."""

import re


class ConvoyError(Exception):
    """Something could not be done. The message names the place, the cause and a remedy."""

    setting: str | None
    """The dotted key of the setting at fault, such as `platoons.0.cars`, where that is known."""
    car: int | None
    """The car at fault, where that is known."""

    def __init__(self, message: str, setting: str | None = None, car: int | None = None) -> None:
        # The library words these places for its command line.
        super().__init__(re.sub(r"^--seeds", "seeds", message.replace("--set ", "the setting ", 1)))
        self.setting = setting
        self.car = car


class InvalidInputError(ConvoyError, ValueError):
    """A file, setting, command or argument is not valid."""


class FileError(ConvoyError, OSError):
    """A file could not be read or written."""


class CallbackError(ConvoyError, RuntimeError):
    """A controller, beacon policy or application gave an answer that cannot be carried out, such as NaN."""
