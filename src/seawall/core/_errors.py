"""The errors that seawall raises on purpose."""


class SeawallError(Exception):
    """The base of every error that seawall raises on purpose.

    >>> import seawall as sw
    >>> issubclass(sw.InputError, sw.SeawallError)
    True
    """


class InputError(SeawallError, ValueError):
    """An item, weight, argument or file that cannot be used.

    >>> import seawall as sw
    >>> sw.Quantiles().update("fast")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    seawall.core._errors.InputError: a value of type str cannot be ranked; ...
    """


class MergeError(SeawallError):
    """Two summaries cannot merge. Neither has changed.

    >>> import seawall as sw
    >>> sw.Quantiles(0.01).merge(sw.Quantiles(0.02))
    Traceback (most recent call last):
    seawall.core._errors.MergeError: the summaries differ in epsilon: 0.01 and 0.02
    """


class FormatError(SeawallError):
    """Saved bytes are damaged, are not seawall's, or come from a newer release.

    >>> import seawall as sw
    >>> sw.from_bytes(b"not a summary")
    Traceback (most recent call last):
    seawall.core._errors.FormatError: this is not a saved seawall summary
    """


class BudgetError(SeawallError):
    """A summary has used up its promise, and refuses to answer without one.

    >>> import seawall as sw
    >>> sw.SparseVector(8, max_mass=100).update(1, 101)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    seawall.core._errors.BudgetError: the total of all weights, ... past max_mass=100 ...
    """


def type_name(value: object) -> str:
    """The name of a value's type as its user would write it."""
    kind = type(value)
    package = kind.__module__.partition(".")[0]
    return kind.__name__ if package == "builtins" else f"{package}.{kind.__name__}"
