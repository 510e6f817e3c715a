import threading

import pytest
from bokeh.document import Document
from panel.io.state import set_curdoc, state

from app.runtime import worker as module
from app.runtime.worker import Worker


@pytest.mark.parametrize("told", [True, False])
def test_nothing_is_drawn_once_the_page_is_gone(told, monkeypatch):
    """Bokeh takes a document's context away, and tells the session so, in either order."""
    monkeypatch.setattr(type(state), "onload", lambda self, callback: callback())
    monkeypatch.setattr(module, "return_memory_soon", lambda: None)
    document, heard, go = Document(), [], threading.Event()
    monkeypatch.setattr(document, "add_next_tick_callback", lambda callback: callback())
    document._session_context = object
    with set_curdoc(document):
        worker = Worker(heard.append)
    monkeypatch.setattr(worker, "_call", lambda callback, rebuilds: callback())

    def settle():
        module._TURNS.submit(lambda: None).result()

    worker.later(lambda: heard.append("open"))
    settle()
    worker.run("slow", go.wait, heard.append)
    document._session_context = None
    if told:
        worker.close()
    go.set()
    worker.later(lambda: heard.append("closed"))
    settle()
    assert heard == ["open"]
