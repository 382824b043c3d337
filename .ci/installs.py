"""Install pshs in each documented way, into a clean environment, then serve and solve.

There is no Docker engine here, so the Dockerfile's own commands run in a scratch folder.
"""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def run(*command: object, folder: Path) -> str:
    done = subprocess.run(
        list(map(str, command)), cwd=folder, check=True, stdout=subprocess.PIPE, text=True
    )
    return done.stdout


def follow_dockerfile(folder: Path) -> dict[str, str]:
    """Do its COPY and RUN steps, up to the one that needs root. Returns each last instruction."""
    lines = (ROOT / "Dockerfile").read_text().splitlines()
    steps = [line.split(" ", 1) for line in lines if line and not line.startswith("#")]
    context = [line[1:] for line in (ROOT / ".dockerignore").read_text().split() if line[0] == "!"]
    for word, rest in steps:
        if word == "COPY":
            source, target = rest.split()
            (folder / target).mkdir(exist_ok=True)
            run("cp", "-r", *(context if source == "." else [source]), folder / target, folder=ROOT)
        elif word == "RUN" and not rest.startswith("useradd"):
            run("sh", "-c", f'python() {{ "{sys.executable}" "$@"; }}; {rest}', folder=folder)
    return dict(steps)


def check(way: str, folder: Path, steps: dict[str, str]) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])

    def local(command: str) -> list[str]:
        return list(json.loads(command.replace("8050", port).replace("0.0.0.0", "127.0.0.1")))

    result = json.loads(run("venv/bin/pshs", "solve", "twelve-bus", "--json", folder=folder))
    assert abs(result["objective"] - 7943.773) < 0.8, result["objective"]
    environment = os.environ | {"PSHS_DATA_DIR": str(folder / "data")}
    with subprocess.Popen(local(steps["CMD"]), cwd=folder, env=environment) as server:
        try:
            health, deadline = local(steps["HEALTHCHECK"].split("CMD")[1]), time.monotonic() + 90
            while subprocess.run(health, cwd=folder, capture_output=True).returncode:
                assert server.poll() is None, "the server stopped"
                assert time.monotonic() < deadline, "the server never became healthy"
                time.sleep(0.5)
            for path, text in (("_dash-layout", "Studio"), ("assets/style.css", "--accent")):
                with urllib.request.urlopen(f"http://127.0.0.1:{port}/{path}") as page:
                    assert text in page.read().decode(), path
        finally:
            server.terminate()
    print(f"{way}: solves and serves")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        steps = follow_dockerfile(folder)
        check("Dockerfile", folder, steps)
        run(sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT, folder=folder)
        for way, source in (
            ("wheel", next(folder.glob("*.whl"))),
            ("git URL", f"git+{ROOT.as_uri()}"),
        ):
            run("venv/bin/pip", "uninstall", "--quiet", "--yes", "pshs", folder=folder)
            shutil.rmtree(folder / "data")
            run("venv/bin/pip", "install", "--quiet", source, folder=folder)
            check(way, folder, steps)


if __name__ == "__main__":
    main()
