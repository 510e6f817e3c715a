"""Files that the user can download, and the buttons for them."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from kernelcore.for_app import GradedBumps, to_csv
from kernelcore.model.downloads import curves_table, modes_table
from kernelcore.model.results import Results
from kernelcore.plotting.chart import Chart

from ..components.nodes import Node, button
from ..state.session import Session

File = tuple[str, Callable[[], str | bytes]]  # its name, and the function that makes its content
Files = dict[str, File]  # by the label of each one's button


class Exports(NamedTuple):
    """What a tab can export. ``charts`` holds each figure's title and chart, by its name."""

    charts: dict[str, tuple[str, Chart]]
    tables: Files


def csv_file(stem: str, make_frame: Callable[..., Any], *arguments: Any) -> File:
    """A CSV file of ``make_frame(*arguments)``, which is not called until the file is wanted."""
    return f"{stem}.csv", lambda: to_csv(make_frame(*arguments))


def sample_tables(results: Results, bumps: GradedBumps) -> Files:
    """The curves with their band, and the table of these bumps."""
    has_band = not (results.dataset.blocks_plain_tools and results.picture.is_discrete)
    return {
        "Curve and band (CSV)" if has_band else "Curve (CSV)": csv_file("curves", curves_table, results),
        "Modes (CSV)": csv_file("modes", modes_table, bumps),
    }


def download_buttons(
    session: Session, files: Files, kind: str = "outlined", on_error: Callable[[str], object] | None = None
) -> list[Node]:
    """A button for each file, which makes it in the background and then saves it."""

    def download(name: str, make: Callable[[], str | bytes]) -> None:
        session.worker.run(name, make, partial(session.save, name), on_error)

    return [button(label, partial(download, *file), kind) for label, file in files.items()]
