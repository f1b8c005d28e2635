"""An HTTP server on this machine that misbehaves on request."""

import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Server(ThreadingHTTPServer):
    """Answers each path from ``replies``: bytes, a status, or (fault, bytes).

    A list gives one reply for each request in turn.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.replies, self.requests = {}, []
        self.closing = threading.Event()
        self.both_asked = threading.Barrier(2, timeout=60)

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *details):
        self.closing.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        reply = self.server.replies.get(self.path, 404)
        reply = reply.pop(0) if isinstance(reply, list) else reply
        if isinstance(reply, int):
            self.send_error(reply)
            return
        fault, body = reply if isinstance(reply, tuple) else (None, reply)
        if fault == "silence":
            self.server.closing.wait(30)
            return
        self.send_response(200)
        if fault != "cut, with no length":
            length = "many" if fault == "malformed length" else len(body)
            self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2])
        if fault == "stall":
            self.server.closing.wait(30)
        elif fault == "wait for a second client":
            self.server.both_asked.wait()
        if fault not in ("cut", "cut, with no length", "stall"):
            self.wfile.write(body[len(body) // 2 :])

    def do_CONNECT(self):
        self.send_error(403)

    def log_message(self, *args):
        pass


def closed_port_url():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"http://127.0.0.1:{probe.getsockname()[1]}"
