"""Starts waspmote-sim and talks to its HTTP API, with the standard library only."""

import json
import subprocess
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

COMMAND = Path(__file__).resolve().parents[2] / "node_modules/.bin/waspmote-sim"
TIMEOUT_S = 30

# A proxy named in the environment could not reach this machine's loopback.
opener = build_opener(ProxyHandler({}))


class Refused(Exception):
    def __init__(self, code, message, field):
        super().__init__(message)
        self.code = code
        self.field = field


class Simulator:
    def __init__(self, scenario):
        command = [COMMAND, "run", scenario, "--pty", "--view", "--json"]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        ready = json.loads(self.process.stdout.readline())
        self.ports = ready["ports"]
        self.url = ready["view"]

    def close(self):
        self.process.terminate()
        self.process.communicate(timeout=TIMEOUT_S)

    def get(self, path):
        with self._open(path) as response:
            return json.load(response)

    def post(self, path, **body):
        with self._open(path, json.dumps(body).encode()) as response:
            return json.load(response)

    def trace(self, query=""):
        """The events from now on, as a stream of JSON lines. Close it when done."""
        return self._open(f"trace?{query}")

    def _open(self, path, data=None):
        request = Request(f"{self.url}/api/{path}", data, {"Content-Type": "application/json"})
        try:
            return opener.open(request, timeout=TIMEOUT_S)
        except HTTPError as error:
            with error:
                raise Refused(**json.load(error)["error"]) from None
