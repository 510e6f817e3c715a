"""Heidenreich, Schindler and Sperlich (2013), §6. Epanechnikov kernel, 250 replications."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from ..._engine.numerics.kernels import KERNELS
from ..preset import Preset, PublishedValue, Row, parse_table, summary_lookup
from ..study import Plan, Study

_DESIGNS = tuple(f"review-{k}" for k in range(1, 7))
_MIXES = ("mix1", "mix2", "mix3")
_SIZES = (25, 50, 100, 200)
_HALF_WIDTH = KERNELS["epanechnikov"].reach
# A row has n and the measure, and then mix1, mix2 and mix3 for each of three designs.
_TABLE_1 = """
 25 c1  0.0620  0.0454  0.0483  0.0535  0.0264  0.0331  0.2460  0.1354  0.1756
 25 c3  0.1180  0.1185  0.1133  0.0999  0.1218  0.1076  0.0503  0.0746  0.0596
 25 c4  0.0085  0.0094  0.0075  0.0074  0.0148  0.0097  0.0076  0.0078  0.0066
 25 c5  0.0647  0.0659  0.0597  0.0545  0.0687  0.0574  0.0728  0.0601  0.0618
 50 c1  0.0404  0.0241  0.0268  0.0431  0.0140  0.0225  0.1388  0.0741  0.0954
 50 c3  0.0810  0.0917  0.0812  0.0634  0.0997  0.0759  0.0297  0.0367  0.0298
 50 c4  0.0031  0.0065  0.0038  0.0024  0.0086  0.0039  0.0021  0.0020  0.0015
 50 c5  0.0391  0.0467  0.0389  0.0340  0.0455  0.0346  0.0380  0.0305  0.0288
100 c1  0.0366  0.0197  0.0227  0.0382  0.0088  0.0167  0.0988  0.0414  0.0615
100 c3  0.0460  0.0756  0.0536  0.0380  0.0560  0.0409  0.0203  0.0374  0.0277
100 c4  0.0013  0.0050  0.0020  0.0007  0.0026  0.0009  0.0009  0.0015  0.0009
100 c5  0.0246  0.0288  0.0220  0.0184  0.0213  0.0155  0.0244  0.0175  0.0171
200 c1  0.0245  0.0083  0.0117  0.0330  0.0097  0.0152  0.0782  0.0326  0.0480
200 c3  0.0292  0.0533  0.0385  0.0223  0.0400  0.0295  0.0107  0.0123  0.0105
200 c4  0.0007  0.0030  0.0014  0.0003  0.0015  0.0007  0.0003  0.0001  0.0001
200 c5  0.0154  0.0203  0.0152  0.0109  0.0135  0.0094  0.0144  0.0080  0.0084
"""
_TABLE_2 = """
 25 c1  0.0290  0.0030  0.0073  0.0818  0.0447  0.0561  0.1979  0.1338  0.1545
 25 c3  0.0749  0.1126  0.0926  0.0567  0.1011  0.0740  0.0475  0.0739  0.0571
 25 c4  0.0045  0.0143  0.0086  0.0043  0.0119  0.0061  0.0096  0.0104  0.0086
 25 c5  0.0405  0.0640  0.0504  0.0504  0.0602  0.0498  0.0819  0.0731  0.0729
 50 c1  0.0281  0.0097  0.0120  0.0663  0.0337  0.0440  0.1216  0.0670  0.0876
 50 c3  0.0435  0.0799  0.0581  0.0396  0.0695  0.0510  0.0342  0.0526  0.0420
 50 c4  0.0014  0.0068  0.0032  0.0023  0.0059  0.0029  0.0057  0.0043  0.0041
 50 c5  0.0190  0.0354  0.0249  0.0343  0.0390  0.0307  0.0657  0.0445  0.0506
100 c1  0.0151 -0.0074 -0.0042  0.0571  0.0259  0.0344  0.0897  0.0366  0.0577
100 c3  0.0248  0.0490  0.0358  0.0234  0.0379  0.0273  0.0260  0.0456  0.0302
100 c4  0.0004  0.0025  0.0012  0.0008  0.0015  0.0006  0.0040  0.0023  0.0020
100 c5  0.0096  0.0203  0.0139  0.0218  0.0225  0.0169  0.0572  0.0276  0.0364
200 c1  0.0134 -0.0022 -0.0021  0.0382  0.0153  0.0200  0.0684  0.0230  0.0393
200 c3  0.0314  0.0258  0.0134  0.0223  0.0354  0.0305  0.0225  0.0285  0.0235
200 c4  0.0001  0.0009  0.0006  0.0005  0.0012  0.0009  0.0021  0.0009  0.0009
200 c5  0.0047  0.0093  0.0069  0.0119  0.0122  0.0094  0.0406  0.0154  0.0201
"""

_COMPARED = ("ucv", "oscv", "stabilized", "refined-plugin", "bootstrap", "mix3")
# The comparison is published only as plots. Here is each finding, the designs that it concerns, and
# the measure that shows it.
_FINDINGS = (
    ("UCV has the least bias.", _DESIGNS, "c1"),
    ("One-sided CV mostly has the least mean ISE.", _DESIGNS[:5], "c2"),
    ("On three normals, one-sided CV loses its lead.", _DESIGNS[5:], "c2"),
    ("UCV's ISE varies most, and that of the MISE methods least.", _DESIGNS, "c3"),
    ("Stabilized is excellent on the normal.", _DESIGNS[3:4], "c5"),
    ("Stabilized oversmooths where there are several modes.", _DESIGNS[4:], "c1"),
)


def _in_paper_units(measure: str, value: float) -> float:
    """c1 is a difference of bandwidths, which the review gives as half-widths. The others are of ISE."""
    return value * _HALF_WIDTH if measure == "c1" else value


def _mix_rows(table: str, designs: tuple[str, ...], study: Study) -> Iterator[PublishedValue]:
    ours = summary_lookup(study)
    for n, measure, *values in parse_table(table):
        for (design, method), value in zip(product(designs, _MIXES), values, strict=True):
            cell = design, n, method
            yield PublishedValue(*cell, measure, value, _in_paper_units(measure, ours(cell, measure)))


def _comparison_rows(study: Study) -> Iterator[Row]:
    ours = summary_lookup(study)
    for (finding, designs, measure), n in product(_FINDINGS, _SIZES):
        means = [sum(ours((d, n, method), measure) for d in designs) / len(designs) for method in _COMPARED]
        yield (
            finding,
            _design_numbers(designs),
            measure,
            n,
            *(_in_paper_units(measure, value) for value in means),
        )


def _design_numbers(designs: tuple[str, ...]) -> str:
    """The designs' numbers as a range, such as "4" or "1–5"."""
    numbers = [design.removeprefix("review-") for design in designs]
    return numbers[0] if len(numbers) == 1 else f"{numbers[0]}–{numbers[-1]}"


def _plan(designs: tuple[str, ...], methods: tuple[str, ...]) -> Plan:
    return Plan(designs, _SIZES, methods, replications=250, seed=1, kernel="epanechnikov")


_UNITS = "The mean error in h is in Epanechnikov half-widths, √5 times our h."
PRESETS = {
    "review-comparison": Preset(
        "Heidenreich et al.: six selectors",
        "Six selectors on six designs. The review gives only plots, so each of its findings is shown beside "
        f"our averages over the designs that it concerns. {_UNITS}",
        _plan(_DESIGNS, _COMPARED),
        _comparison_rows,
        ("finding", "designs", "measure", "n", *_COMPARED),
    ),
    "review-table-1": Preset(
        "Heidenreich et al.: mixes on Laplace and gamma",
        f"Three mixes of UCV and the refined plug-in on the Laplace and gamma designs. {_UNITS}",
        _plan(_DESIGNS[:3], _MIXES),
        partial(_mix_rows, _TABLE_1, _DESIGNS[:3]),
    ),
    "review-table-2": Preset(
        "Heidenreich et al.: mixes on normals",
        f"Three mixes of UCV and the refined plug-in on one, two and three normals. {_UNITS}",
        _plan(_DESIGNS[3:], _MIXES),
        partial(_mix_rows, _TABLE_2, _DESIGNS[3:]),
    ),
}
