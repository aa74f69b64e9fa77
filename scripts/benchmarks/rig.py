"""Starts agents and their peers on loopback, and reads what the kernel knows of them."""
import json
import os
import re
import socket
import ssl
import subprocess
import threading
import time
import urllib.request
from contextlib import ExitStack, suppress
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

TOKEN = "a-token-for-benchmarks"


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def await_modbus(port: int) -> None:
    """Returns with the first reply to a read of input register 1."""
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        try:
            with socket.create_connection(("127.0.0.1", port)) as link:
                link.sendall(bytes.fromhex("0001 0000 0006 01 04 0001 0001"))
                if link.recv(11):
                    return
        except ConnectionError:
            time.sleep(0.001)
    raise TimeoutError(f"Nothing answers on port {port}.")


class Rig(ExitStack):
    """A scratch folder and the processes in it. The folder is beside the build, as /tmp may be in memory."""

    def __init__(self, binary: str) -> None:
        super().__init__()
        self.binary = binary
        self.folder = Path(self.enter_context(TemporaryDirectory(dir="artifacts"))).resolve()
        self.config = self.folder / "agent.toml"
        self.log = self.enter_context(open("artifacts/benchmark.log", "a"))
        self.modbus, self.web, self.pid = free_port(), free_port(), 0
        self.notified = 0

    def start(self, *command: object) -> int:
        process = self.enter_context(subprocess.Popen([str(word) for word in command], stdout=self.log, stderr=self.log))
        self.callback(process.terminate)
        return process.pid

    def poll_simulator(self, exchangers: int) -> None:
        """Configures exchangers that are polled over Modbus TCP each second, and learn for a minute."""
        plant = free_port()
        self.start(self.binary, "simulate", "skid-clean", "--speed", 60, "--exchangers", exchangers,
                   "--modbus", f"127.0.0.1:{plant}", "--write-config", self.config)
        await_modbus(plant)
        time.sleep(1)
        self.configure(re.sub("learn_for = .*", 'learn_for = "60 s"', self.config.read_text()))

    def configure(self, exchangers: str) -> None:
        """Turns every service on. The serial bus stays silent."""
        broker = free_port()
        (self.folder / "broker.conf").write_text(f"listener {broker} 127.0.0.1\nallow_anonymous true\n")
        self.start("mosquitto", "-c", self.folder / "broker.conf")
        ends = os.openpty()
        for end in ends:
            self.callback(os.close, end)
        self.config.write_text(f"""{exchangers}
            [modbus_server]
            tcp = "127.0.0.1:{self.modbus}"
            serial = "{os.ttyname(ends[1])}"
            parity = "none"
            allow_writes = true
            [web]
            listen = "127.0.0.1:{self.web}"
            token = "{TOKEN}"
            [mqtt]
            broker = "127.0.0.1:{broker}"
            """)

    def notify_over_tls(self) -> None:
        """Adds a webhook, and counts what it is sent."""
        rig, key, certificate = self, self.folder / "hook.key", self.folder / "hook.crt"

        class Hook(BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                self.rfile.read(int(self.headers["Content-Length"]))
                rig.notified += 1
                self.send_response_only(204)
                self.end_headers()

        subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", certificate,
                        "-subj", "/CN=hook", "-addext", "subjectAltName=IP:127.0.0.1"], check=True, capture_output=True)
        server, tls = self.enter_context(HTTPServer(("127.0.0.1", 0), Hook)), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain(certificate, key)
        server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        self.callback(server.shutdown)
        self.config.write_text(f'{self.config.read_text()}\n[[notify]]\nurl = "https://127.0.0.1:{server.server_port}/"\nca_file = "{certificate}"\n')

    def run_agent(self, *wrapper: str) -> float:
        """Returns the seconds until its first Modbus reply."""
        started = time.monotonic()
        self.pid = self.start(*wrapper, self.binary, "run", "--config", self.config)
        await_modbus(self.modbus)
        waited = time.monotonic() - started
        # The page comes up a moment after Modbus.
        while time.monotonic() < started + 60:
            with suppress(ConnectionError), socket.create_connection(("127.0.0.1", self.web)):
                return waited
            time.sleep(0.01)
        raise TimeoutError("The page does not answer.")

    def fetch(self, path: str, method: str = "GET") -> bytes:
        request = urllib.request.Request(f"http://127.0.0.1:{self.web}/{path}", method=method, headers={"Authorization": f"Bearer {TOKEN}"})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
            return bytes(answer.read())

    def status(self) -> Any:
        """Asks again if need be, as a sped-up agent's HTTP timeouts are sped up too."""
        for _ in range(20):
            with suppress(OSError):
                return json.loads(self.fetch("api/status"))
        raise TimeoutError("The agent gives no status.")

    def counter(self, file: str, name: str) -> int:
        return next(int(line.split()[1]) for line in Path(f"/proc/{self.pid}/{file}").read_text().splitlines() if line.startswith(f"{name}:"))

    def megabytes(self, name: str = "VmRSS") -> float:
        return self.counter("status", name) * 1024 / 1e6

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.pid}/stat").read_text().split()
        return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")
