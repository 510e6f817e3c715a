"""The ways in which a request can fail, and the warning that a result is in doubt."""

from dataclasses import dataclass


class KernelcoreError(ValueError):
    """A request cannot be met, for a reason that its message gives in words fit for a user.

    The app and the command show these as they are. Any other exception is a fault of the program.
    """


class DataError(KernelcoreError):
    """The data or an argument cannot be used. The message names the cause.

    It is a ``ValueError``. Where an argument has the wrong type, or names an option that the method
    lacks, it is a ``TypeError`` as well.

    Examples
    --------
    >>> import kernelcore as kc
    >>> try:
    ...     kc.density([2.0, 2.0, 2.0])
    ... except kc.DataError as error:
    ...     print(error)
    All 3 values equal 2; a density needs at least two different ones.
    """


class ArgumentError(DataError, TypeError):
    """An argument has the wrong type, or names an option that does not exist."""


class NoSelectionError(KernelcoreError):
    """The method has no answer on this sample. The message says why.

    Examples
    --------
    >>> import kernelcore as kc
    >>> try:
    ...     kc.select_bandwidth([1.0, 2.0], "stabilized")
    ... except kc.NoSelectionError as error:
    ...     print(error)
    With so few observations the threshold c/n, c = 3, is not below 1.
    """


class TiesError(NoSelectionError):
    """The method has no answer because of tied values."""


class KernelcoreWarning(UserWarning):
    """A result was given, but one of its notes puts it in doubt.

    Examples
    --------
    >>> import warnings
    >>> import kernelcore as kc
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     _ = kc.select_bandwidth([1.0, 2.0, 4.0])
    >>> caught[0].category is kc.KernelcoreWarning
    True
    """


@dataclass(frozen=True)
class NoAnswer:
    """Stands in a table of results where a method raised `NoSelectionError`."""

    reason: str
    due_to_ties: bool = False

    @classmethod
    def of(cls, error: NoSelectionError) -> "NoAnswer":
        """The record of this error."""
        return cls(str(error), isinstance(error, TiesError))
