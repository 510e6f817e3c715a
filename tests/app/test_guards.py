"""Mistakes that would otherwise pass in silence."""

import threading

import param
import pytest

from app.runtime import internals
from kernelcore._base.caching import cached_property


@pytest.mark.parametrize(("name", "value"), [("h", 0.05), ("kernel", "biweight"), ("example", "galaxies")])
def test_a_setting_cannot_be_assigned(session_at, name, value):
    session = session_at()
    before = getattr(session, name)
    for assign in (lambda: setattr(session, name, value), lambda: session.param.update({name: value})):
        with pytest.raises(AttributeError, match="apply"):
            assign()
    assert getattr(session, name) == before
    session.apply(**{name: value})
    assert getattr(session, name) == value


def test_nor_can_one_be_assigned_while_a_change_is_announced(session_at):
    session, refused = session_at(), []

    def assign(event):
        with pytest.raises(AttributeError) as error:
            session.c = 5
        refused.append(error)

    session.param.watch(assign, "h")
    session.apply(h=0.1)
    assert (len(refused), session.c) == (1, 3)


def test_a_private_method_that_is_gone_or_changed_is_refused():
    class Pane:
        def _cleanup(self, root, how): ...

    internals.require_method(Pane, "_cleanup", "root", "how")
    for name in ("_cleanup", "_clean_up"):
        with pytest.raises(ImportError, match=rf"Pane\.{name}\(root\).*Panel \d"):
            internals.require_method(Pane, name, "root")


def test_a_param_that_marks_methods_in_another_way_is_refused(monkeypatch):
    monkeypatch.setattr(param, "depends", lambda *names: lambda method: method)
    with pytest.raises(ImportError, match="_dinfo"):
        internals.require_depends_mark()


def test_one_visitor_s_cached_property_does_not_hold_up_another_s():
    both_are_inside = threading.Barrier(2, timeout=20)

    class Results:
        @cached_property
        def value(self):
            return both_are_inside.wait()

    mine, theirs = Results(), Results()
    other = threading.Thread(target=lambda: theirs.value)
    other.start()
    assert mine.value in (0, 1)
    other.join()
    assert {mine.value, theirs.value} == {0, 1}
