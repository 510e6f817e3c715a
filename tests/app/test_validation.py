from concurrent.futures import ThreadPoolExecutor

import pytest
from bokeh import models as bm
from bokeh.core.properties import field, validate

from app.runtime.validation import keep_validation_per_thread


def test_a_thread_that_turns_off_bokeh_s_checks_spoils_no_other_thread_s_colours():
    keep_validation_per_thread()
    lines = bm.MultiLine(line_color="colour")
    with validate(False), ThreadPoolExecutor(1) as other:
        assert bm.Plot(width="wide").width == "wide"
        assert other.submit(lines.properties_with_values).result()["line_color"] == field("colour")
    with pytest.raises(ValueError, match="width"):
        bm.Plot(width="wide")
