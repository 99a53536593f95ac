"""What can go wrong. The messages are the command's own."""


class Error(Exception):
    """The base of Rarefy's exceptions."""


class InputError(Error, ValueError):
    """A deck, file or argument that the user can mend."""


class RunError(Error, RuntimeError):
    """A run failed, or did not converge."""


class Stopped(Error):
    """A run ended early, with a checkpoint."""


class RunWarning(UserWarning):
    """A run's own warning, such as that its grid is too coarse."""
