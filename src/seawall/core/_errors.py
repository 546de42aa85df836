"""The errors that seawall raises on purpose."""


class SeawallError(Exception):
    """The base of every error that seawall raises on purpose."""


class InputError(SeawallError, ValueError):
    """An item, weight, argument or file that cannot be used."""


class MergeError(SeawallError):
    """Two summaries cannot merge. Neither has changed."""


class FormatError(SeawallError):
    """Saved bytes are damaged, are not seawall's, or come from a newer release."""


class BudgetError(SeawallError):
    """A summary has used up its promise, and refuses to answer without one."""


def type_name(value: object) -> str:
    """The name of a value's type as its user would write it."""
    kind = type(value)
    package = kind.__module__.partition(".")[0]
    return kind.__name__ if package == "builtins" else f"{package}.{kind.__name__}"
