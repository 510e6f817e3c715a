"""A diagnosis works out its costly fields on demand, and is still a plain frozen dataclass."""

import copy
import dataclasses
import pickle
from unittest.mock import patch

import numpy as np
import pytest

import kernelcore as kc
from kernelcore.diagnosis import evidence

ERUPTIONS = kc.load_example("old_faithful_107").to_numpy()


def test_the_verdict_and_the_sentence_do_only_their_own_work():
    with (
        patch.object(evidence, "resampling_factor", return_value=2.0) as resampling,
        patch.object(evidence, "grade_modes", wraps=evidence.grade_modes) as grading,
    ):
        diagnosis = kc.diagnose(ERUPTIONS, 0.05)
        assert (diagnosis.verdict, grading.call_count) == ("undersmoothed", 0)
        assert "at least 2 modes" in str(diagnosis)
        assert (grading.call_count, resampling.call_count) == (1, 0)
        assert diagnosis.recommended_interval[1] == 2 * diagnosis.recommended
        assert "Resampling the data" in diagnosis.reasons[-1]
        assert resampling.call_count == 1


def test_a_later_change_to_the_callers_array_changes_no_field():
    x = np.cumsum(np.random.default_rng(0).normal(size=300))
    expected, diagnosis = dataclasses.asdict(kc.diagnose(x.copy())), kc.diagnose(x)
    x[:] = 0
    np.testing.assert_equal(dataclasses.asdict(diagnosis), expected)


@pytest.mark.parametrize(
    "copied", [copy.copy, copy.deepcopy, dataclasses.replace, lambda d: pickle.loads(pickle.dumps(d))]
)
def test_a_copy_has_every_field(copied):
    diagnosis = kc.diagnose(ERUPTIONS[:30], 0.05)
    other = copied(diagnosis)
    assert {field.name for field in dataclasses.fields(other)} <= set(vars(other))
    np.testing.assert_equal(dataclasses.asdict(other), dataclasses.asdict(diagnosis))


def test_a_field_cannot_be_set_before_it_is_read():
    with pytest.raises(dataclasses.FrozenInstanceError):
        kc.diagnose(ERUPTIONS).sentence = "reasonable"


def test_doubts_are_issued_by_the_call_itself():
    with pytest.warns(kc.KernelcoreWarning, match="Unsure: 12 values"):
        kc.diagnose(ERUPTIONS[:12])
