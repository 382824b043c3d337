"""Real servers for tests and benchmarks, on loopback."""

import contextlib
import os
import re
import socket
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import psutil
import redis
import requests


class Program(NamedTuple):
    """How to run `pshs`, and from which tree."""

    arguments: tuple = ("-m", "pshs")
    tree: Path = Path(__file__).parents[1]


GATED = Program(("-m", "tests.gated"))


def wait_until(condition, seconds=60, pause=0.05):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(pause)
    return value


class Command:
    """A `pshs` command in the background, with settings as keywords."""

    def __init__(self, folder, *arguments, program=GATED, **settings):
        Path(folder).mkdir(parents=True, exist_ok=True)
        self.log_file = Path(folder) / f"{arguments[0]}-{time.monotonic_ns()}.log"
        settings = {"data_dir": Path(folder) / "data"} | settings
        environment = os.environ | {f"PSHS_{name.upper()}": str(v) for name, v in settings.items()}
        environment["PYTHONPATH"] = str(program.tree)
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, *program.arguments, *arguments],
                cwd=folder,
                env=environment,
                stdout=log,
                stderr=log,
            )

    @property
    def log(self):
        return self.log_file.read_text()

    def family(self):
        parent = psutil.Process(self.process.pid)
        return [parent, *parent.children(recursive=True)]

    def solvers(self):
        """The ids of its solver processes."""
        found = set()
        for process in self.family():
            with contextlib.suppress(psutil.Error):
                if "spawn_main" in " ".join(process.cmdline()):
                    found.add(process.pid)
        return found

    def kill(self):
        if self.process.poll() is None:
            for process in self.family():
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
            self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()


class Server(Command):
    def __init__(self, folder, port=0, *, healthy=True, **settings):
        super().__init__(folder, "serve", "--port", str(port), **settings)
        found = wait_until(lambda: re.search(r"http://127.0.0.1:(\d+)\S*/", self.log))
        self.url, self.port = found[0], int(found[1])
        wait_until(lambda: self.health().ok or not healthy, 120, 0.2)

    def health(self):
        return requests.get(f"{self.url}healthz", timeout=100)


class Redis:
    def __init__(self, folder, *, tls=False):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self._command = ["redis-server", "--bind", "127.0.0.1", "--dir", str(folder), "--save", ""]
        self._command += ["--appendonly", "yes", "--appendfsync", "always"]
        if tls:
            certificate, key = _self_signed(folder)
            self.url = f"rediss://127.0.0.1:{self.port}/0?ssl_ca_certs={certificate}"
            self._command += [
                "--port",
                "0",
                "--tls-port",
                str(self.port),
                "--tls-auth-clients",
                "no",
            ]
            self._command += ["--tls-cert-file", certificate, "--tls-key-file", key]
        else:
            self.url = f"redis://127.0.0.1:{self.port}/0"
            self._command += ["--port", str(self.port)]
        self.client = redis.Redis.from_url(self.url, retry=None)
        self.start()

    def start(self):
        self.process = subprocess.Popen(self._command, stdout=subprocess.DEVNULL)
        wait_until(self._answers)

    def _answers(self):
        with contextlib.suppress(redis.RedisError):
            return self.client.ping()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()


def _self_signed(folder):
    certificate, key = (str(Path(folder) / name) for name in ("redis.crt", "redis.key"))
    command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "1"]
    command += ["-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*command, "-out", certificate, "-keyout", key], check=True, capture_output=True)
    return certificate, key


class Worker(Command):
    def __init__(self, folder, store, **settings):
        super().__init__(folder, "worker", redis_url=store.url, **settings)
        wait_until(lambda: "worker ready" in self.log, 120)
