"""What the app may use of the library, besides the packages `model` and `plotting`.

The app imports from those three and from nowhere else, which import-linter checks. This is not public
interface: it changes together with the app.
"""

# ruff: noqa: F401

from ._base.arguments import positive_number
from ._base.arrays import Curve, Floats
from ._base.classroom import TEACHER_KEY_VARIABLE, TEACHER_PATH
from ._base.errors import DataError, KernelcoreError, KernelcoreWarning, NoAnswer, NoSelectionError
from ._base.notes import Note
from ._base.resources import page_template
from ._base.results import source_of
from ._base.typed_numbers import typed_number, typed_numbers
from ._base.version import __version__
from ._base.wording import counted, join_with_and, label_of, number, shortened, table_number
from ._engine.inputs.clock import FOLDS
from ._engine.inputs.periods import parse_period, period_as_text, period_in_words
from ._engine.numerics.kernels import GAUSSIAN, KERNELS, Kernel
from ._engine.numerics.scales import LINEAR, LOG
from ._engine.prepared.sample import PreparedSample
from ._engine.spectrum.search import Minimum, log_grid, minima_between
from ._engine.support.binning import spread_on_grid
from .adaptive import ERROR_LAWS
from .adaptive.results import format_with_error
from .all_columns.cards import CARD_STYLE, card, key_to
from .all_columns.page import page_html
from .all_columns.sources import for_every_column, source_for
from .all_columns.summary import ORDERS, ColumnSummary, in_order, matching
from .all_columns.wording import by_reason, headline, on_chance
from .bivariate.api import DEFAULT_SHARES, Density2D, density_2d_of_pairs
from .bivariate.pairs import Pair, Pairs
from .bivariate.recommended.by_group import Joint, region_rows, unit_of_area
from .bivariate.selectors import METHODS, select_bandwidths_2d
from .diagnosis import Evidence, PlotCheck
from .diagnosis.bumps import peaks
from .diagnosis.graded_bumps import GradedBumps
from .diagnosis.mode_tree import ModeTree
from .diagnosis.modes.wording import MODE_HEADINGS, hidden_in_words, mode_rows, modes_sentence
from .diagnosis.other_tools.check import check_bins, check_density, code_inputs, judge_width, uneven_bins_note
from .diagnosis.other_tools.tools import DENSITY_TOOLS, HISTOGRAM_TOOLS, Tool
from .diagnosis.reasons import interval_in_words, reasons_for
from .diagnosis.wording import Judgement, tone_of
from .estimates.band import BAND_PROMISE
from .estimates.description import (
    beside_the_curve,
    bounds_in_words,
    reason_for_bounds,
    scale_in_words,
    short_unit_of_h,
    unit_of_h,
)
from .estimates.histograms import BIN_RULES, drawable_width
from .estimates.histograms.search import oversmoothed_width
from .estimates.histograms.shifted import MOST_SHIFTS
from .estimates.picture import RECOMMENDED, Picture
from .groups.comparison import Comparison
from .groups.explanation import Explanation
from .groups.notes import notes_on_groups
from .groups.summary import Summary
from .groups.wording import group_headings, group_rows, overlap_rows
from .plotting.markup import colours
from .selectors import SELECTORS, own_notes
from .selectors.chiu import DEFAULT_C
from .selectors.registry import ALIASES
from .simulation import DENSITIES, PRESETS, Plan, Study, known_density, run_batch, run_plan, study_method
from .simulation.methods import ESTIMATE
from .simulation.workers import process_pool
from .tables import APP_LIMITS, Table, read_table
from .tables.clusters import likeness_in_words
from .tables.examples import EXAMPLES
from .tables.export import to_csv
from .tables.limits import format_bytes
from .tables.samples import declared_weights, group_sizes, notes_on_file, table_of_rows
from .tables.status import status_of
