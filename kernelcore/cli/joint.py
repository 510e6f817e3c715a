"""The part of ``estimate`` that describes two variables: their regions, with areas and outlines."""

import argparse
from pathlib import Path

from .._base.errors import DataError
from ..bivariate.recommended.by_group import region_rows, unit_of_area
from ..model.dataset import Dataset
from ..model.downloads import contours_table
from ..sample import SCALES
from ..tables import to_csv
from .compare import joint_of
from .output import note_records, print_file, print_json, print_notes, print_table, print_text
from .repeats import OnlyOne

_AXIS = "linear"  # gives the regions of least area


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("with a second variable").add_argument
    add(
        "--versus",
        action=OnlyOne,
        metavar="COLUMN",
        help="describe the regions of the two; -o writes their outlines",
    )
    add("--versus-scale", choices=SCALES, help="the scale on which to smooth --versus")
    add("--by", action=OnlyOne, metavar="COLUMN", help="with --versus, describe each group in this column")


def is_asked_for(options: argparse.Namespace) -> bool:
    if options.versus is None and (options.by is not None or options.versus_scale):
        raise DataError(
            "--by and --versus-scale need --versus here; for one variable's groups, use select --by."
        )
    if options.versus is not None and options.one_width:
        raise DataError("The estimate of two variables always varies its width; omit --one-width.")
    return options.versus is not None


def run(dataset: Dataset, options: argparse.Namespace) -> None:
    joint, notes = joint_of(dataset, options)
    if options.output:
        outlines = to_csv(contours_table(joint, _AXIS))
        if options.output == "-":
            print_file(outlines)
            return
        Path(options.output).write_text(outlines, encoding="utf-8", newline="")
    if not options.json:
        print_text(f"{dataset.name} and {options.versus}: n = {joint.whole.n:,}. {joint}\n")
        print_table(region_rows(joint, _AXIS))
        print_text(f"\n{unit_of_area(joint, _AXIS)}")
        print_notes(notes)
        return
    regions = [
        {
            "group": name or None,
            "share": each.share,
            "area": each.area,
            "pieces": each.pieces,
            "lines": list(each),
        }
        for name, regions in joint.regions(_AXIS).items()
        for each in regions
    ]
    about = {"n": joint.whole.n, "column": dataset.name, "versus": options.versus, "by": joint.by}
    about |= {"sentence": str(joint), "scale": joint.whole.scale, "bounds": joint.whole.bounds}
    print_json({**about, "regions": regions, "notes": note_records(notes)})
