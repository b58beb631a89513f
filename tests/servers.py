"""The real server, on a free loopback port."""

import http.client
import json
import socket
import threading
from contextlib import closing, contextmanager
from functools import partial
from types import SimpleNamespace

import uvicorn

from fourfold.web import configured


def ask(connect, path, body=None, method=None, **headers):
    sent = json.dumps(body) if isinstance(body, dict) else body
    named = {name.replace("_", "-"): value for name, value in headers.items()}
    with closing(connect()) as connection:
        connection.request(method or ("GET" if body is None else "POST"), path, sent, named)
        response = connection.getresponse()
        content = response.read()
    text = content.decode("utf-8", "replace")
    return SimpleNamespace(
        status=response.status, headers=response.headers, content=content, text=text, json=lambda: json.loads(text)
    )


def asking(port):
    return partial(ask, partial(http.client.HTTPConnection, "127.0.0.1", port, timeout=120))


@contextmanager
def serving(app):
    running = uvicorn.Server(configured(app))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        thread = threading.Thread(target=running.run, args=([listener],))
        thread.start()
        try:
            yield SimpleNamespace(
                ask=asking(port), port=port, address=f"http://127.0.0.1:{port}", uploads=app.state.uploads
            )
        finally:
            running.should_exit = True
            thread.join()
