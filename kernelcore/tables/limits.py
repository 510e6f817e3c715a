"""The size limits on an input, and the error raised past each."""

from dataclasses import dataclass

from .._base.errors import DataError

BYTES_PER_CELL = 8  # a float64
BYTES_PER_SHEET_CELL = 50  # a rough allowance for formats whose library loads the whole table at once
SPARE_LINES = 1000  # for a title, a header and a footer, which do not count as rows


@dataclass(frozen=True)
class Limits:
    """The largest input that `read_table` accepts. Each check raises `DataError` past its limit.

    Parameters
    ----------
    file_bytes : int
        The size of the file, before any decompression.
    unpacked_bytes : int
        The size of a compressed file's content, and also that of the table, at 8 bytes a cell.
    rows, columns : int
        The shape of the table.

    Examples
    --------
    >>> import kernelcore as kc
    >>> try:
    ...     kc.read_table(b"x\\n1\\n2\\n3\\n", limits=kc.Limits(rows=2))
    ... except kc.DataError as error:
    ...     print(error)
    The table has more rows than the limit of 2.
    """

    file_bytes: int = 4_000_000_000
    unpacked_bytes: int = 4_000_000_000
    rows: int = 100_000_000
    columns: int = 20_000

    def check_file(self, size: int) -> None:
        """Raise `DataError` if ``size`` exceeds ``file_bytes``."""
        if size > self.file_bytes:
            raise DataError(f"The file is larger than the limit of {format_bytes(self.file_bytes)}.")

    def check_unpacked(self, size: int) -> None:
        """Raise `DataError` if ``size`` exceeds ``unpacked_bytes``."""
        if size > self.unpacked_bytes:
            raise DataError(
                f"The file unpacks to more than the limit of {format_bytes(self.unpacked_bytes)}."
            )

    def check_shape(self, rows: int = 0, columns: int = 0) -> None:
        """Raise `DataError` if a table of this shape has too many rows, columns or cells."""
        if rows > self.rows:
            raise DataError(f"The table has more rows than the limit of {self.rows:,}.")
        if columns > self.columns:
            raise DataError(f"The table has more columns than the limit of {self.columns:,}.")
        self.check_cells(rows * columns)

    def check_cells(self, cells: int, bytes_each: int = BYTES_PER_CELL) -> None:
        """Raise `DataError` if this many cells, of ``bytes_each``, exceed ``unpacked_bytes``."""
        most = self.unpacked_bytes // bytes_each
        if cells > most:
            raise DataError(f"The table has more cells than the limit of {most:,} for this kind of file.")


APP_LIMITS = Limits(file_bytes=200_000_000, unpacked_bytes=1_000_000_000, rows=10_000_000, columns=2_000)


def format_bytes(size: int) -> str:
    """A number of bytes in kB, MB or GB."""
    for unit, factor in (("GB", 10**9), ("MB", 10**6), ("kB", 10**3)):
        if size >= factor:
            return f"{size / factor:.3g} {unit}"
    return f"{size} bytes"
