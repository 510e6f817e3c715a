import queue
import threading
from types import SimpleNamespace

import pytest
from bokeh.document import Document
from panel.io.state import set_curdoc, state

from app.runtime import worker as module
from app.runtime.worker import Worker


def served_worker(monkeypatch, heard, add_to_loop=lambda callback: callback()):
    """A worker whose document seems to be served by a loop that takes callbacks by ``add_to_loop``."""
    monkeypatch.setattr(type(state), "onload", lambda self, callback: callback())
    monkeypatch.setattr(module, "return_memory_soon", lambda: None)
    document, loop = Document(), SimpleNamespace(add_callback=add_to_loop)
    monkeypatch.setattr(document, "add_next_tick_callback", lambda callback: callback())
    server = SimpleNamespace(application_context=SimpleNamespace(io_loop=loop))
    document._session_context = lambda: SimpleNamespace(server_context=server)
    with set_curdoc(document):
        worker = Worker(heard.append)
    monkeypatch.setattr(worker, "_call", lambda callback, rebuilds: callback())
    return worker, document


def test_only_the_servers_loop_adds_a_callback_to_the_document(monkeypatch):
    """From another thread it could be added while the loop holds the document's events, and be dropped."""
    heard, for_the_loop = [], queue.Queue()
    worker, _ = served_worker(monkeypatch, heard, for_the_loop.put)
    worker.later(lambda: heard.append("done"))
    callback = for_the_loop.get(timeout=30)
    assert heard == []
    callback()
    assert heard == ["done"]


@pytest.mark.parametrize("told", [True, False])
def test_nothing_is_drawn_once_the_page_is_gone(told, monkeypatch):
    """Bokeh takes a document's context away, and tells the session so, in either order."""
    heard, go = [], threading.Event()
    worker, document = served_worker(monkeypatch, heard)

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
