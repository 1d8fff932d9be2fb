"""What the package raises and warns with."""


class StablePopError(ValueError):
    """Input that cannot be used, or a quantity that does not exist. The message says which."""


class StablePopWarning(UserWarning):
    """A result that was computed but may mislead. The message says why."""
