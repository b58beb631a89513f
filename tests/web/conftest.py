import http.client
import json
import socket
import threading
from types import SimpleNamespace

import pytest
import uvicorn

from fourfold.web import configured
from fourfold.web.app import make_app


@pytest.fixture(scope="session")
def server():
    """The real server, on a free loopback port."""
    app = make_app()
    running = uvicorn.Server(configured(app))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        thread = threading.Thread(target=running.run, args=([listener],))
        thread.start()

        def ask(path, body=None, method=None, **headers):
            connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
            sent = json.dumps(body) if isinstance(body, dict) else body
            connection.request(
                method or ("GET" if body is None else "POST"),
                path,
                sent,
                {k.replace("_", "-"): v for k, v in headers.items()},
            )
            response = connection.getresponse()
            content = response.read()
            connection.close()
            text = content.decode("utf-8", "replace")
            return SimpleNamespace(
                status=response.status,
                headers=response.headers,
                content=content,
                text=text,
                json=lambda: json.loads(text),
            )

        yield SimpleNamespace(ask=ask, port=port, address=f"http://127.0.0.1:{port}", uploads=app.state.uploads)
        running.should_exit = True
        thread.join()
