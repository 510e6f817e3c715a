"""A browser's side of Bokeh's protocol, light enough to run thirty of beside the server."""

import asyncio
import base64
import gzip
import json
import re
import time
from itertools import count

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect


def _objects(tree):
    if isinstance(tree, dict):
        if tree.get("type") == "object" and "id" in tree:
            yield tree
        tree = list(tree.values())
    for branch in tree if isinstance(tree, list) else ():
        yield from _objects(branch)


def _label(model):
    return model.get("attributes", {}).get("label")


def _tree(component):
    return component["attributes"]["data"].get("attributes", {}).get("tree_json", "")


def _mapping(**entries):
    return {"type": "map", "entries": list(entries.items())}


class Student:
    def __init__(self, address):
        self._address, self._numbers = address, count()
        self._shown, self._answers = "", None  # the latest message, and the component with a step's buttons

    async def _connect(self, path, query, headers=None):
        """Open a session, and give its document."""
        page = await AsyncHTTPClient(max_clients=64).fetch(
            f"{self._address}{path}?{query}", request_timeout=120, headers=headers
        )
        token = re.search(r'"token":"([^"]+)"', page.body.decode())[1]
        address = self._address.replace("http", "ws") + f"{path}/ws"
        address = HTTPRequest(address, headers=headers, connect_timeout=120, request_timeout=120)
        self._socket = await websocket_connect(address, subprotocols=["bokeh", token], max_message_size=10**8)
        await self.until("ACK")
        await self._send("PULL-DOC-REQ", {})
        return json.loads(await self.until('"roots"'))

    async def open_teachers_page(self, private_address, query):
        entrance = await AsyncHTTPClient(max_clients=64).fetch(
            private_address, follow_redirects=False, raise_error=False
        )
        await self._connect("/teacher", query, {"Cookie": entrance.headers["Set-Cookie"].partition(";")[0]})
        await self._event("document_ready")

    async def open(self, query=""):
        document = await self._connect("/app", query)
        components = [model for model in _objects(document) if "class_name" in model.get("attributes", {})]

        def first(name, text=""):
            return next(
                m["id"] for m in components if m["attributes"]["class_name"] == name and text in json.dumps(m)
            )

        self._slider, self._uploader = first("Slider", "Bandwidth h"), first("Uploader")
        self._data_box = next(m["id"] for m in _objects(document) if _label(m) == "Data")
        if "simulate" in query:
            status = next(m for m in components if '"Run"' in _tree(m))
            self._run = status["id"], re.search(r'"data-action":"([^"]+)"', _tree(status))[1]
        await self._event("document_ready")
        await self._tell(
            first("Storage"), _mapping(parts=_mapping(), reloaded=False)
        )  # a new tab has no work

    async def until(self, text):
        while True:
            message = await self._socket.read_message()
            assert message is not None, "The server closed the connection"
            if isinstance(message, str):
                assert "notice error" not in message, message
                if text in message:
                    return message

    async def move(self, h):
        """Seconds until the verdict on this h, and the plots before it, have arrived."""
        began = time.perf_counter()
        await self._tell(self._slider, h)
        await self.until(f"h = {h:.3g} ")
        return time.perf_counter() - began

    async def follow_lesson(self, steps, pause):
        """Reveal each step's answer, and press Next. Gives the seconds until each next step has arrived."""
        waits = []
        for number in range(1, steps + 1):
            await self._press("(?:Just s|S)how me", pause)
            await self._press("Next", pause)
            began = time.perf_counter()
            self._shown = await self.until(f"Step {number + 1} of" if number < steps else "recap of")
            waits.append(time.perf_counter() - began)
        return waits

    async def answer(self, label, pause):
        """Press a button below the question, and wait for the verdict on that answer."""
        await self._press(label, pause)
        await self.until("outcome ")

    async def fidget(self):
        """Send an event that changes nothing."""
        await self._tell(self._uploader, "nothing")

    async def _press(self, label, pause):
        """Wait for a button below a lesson's question, and press it after a pause."""
        pattern = re.compile(rf'data-action\\":\\"(\w+)\\"}},\\"children\\":\[\\"{label}\\"')
        while not (found := pattern.search(self._shown)):
            self._shown = await self.until("")
        for model in _objects(json.loads(self._shown)):
            if "class_name" in model.get("attributes", {}) and found[1] in _tree(model):
                self._answers = model["id"]
        self._shown = ""
        await asyncio.sleep(pause())
        await self._tell(self._answers, found[1])

    async def choose_data(self, label):
        change = {"kind": "ModelChanged", "model": {"id": self._data_box}, "attr": "value", "new": label}
        await self._send("PATCH-DOC", {"events": [change]})

    async def run_study(self):
        await self._tell(*self._run)

    async def upload(self, name, content):
        chunk = {"type": "bytes", "data": base64.b64encode(gzip.compress(content)).decode()}
        for message in (_mapping(name=name, size=len(content)), _mapping(chunk=chunk), _mapping(end=True)):
            await self._tell(self._uploader, message)

    async def upload_values(self, rng):
        await self.upload("mine.csv", "\n".join(map(str, ["mine", *rng.normal(size=5000)])).encode())
        await self.until("values of mine used")

    async def choose_known_density(self):
        await self.choose_data("A known density…")
        await self.until("The best h is")

    def close(self):
        self._socket.close()

    async def _tell(self, component, data):
        await self._event("data_event", model={"id": component}, data=data)

    async def _event(self, name, **values):
        event = {"type": "event", "name": name, "values": _mapping(**values)}
        await self._send(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]}
        )

    async def _send(self, kind, content):
        parts = {"msgid": str(next(self._numbers)), "msgtype": kind}, {}, content
        await asyncio.gather(*[self._socket.write_message(json.dumps(part)) for part in parts])
