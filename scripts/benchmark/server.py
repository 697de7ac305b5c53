"""Load a server on loopback with wrk (Debian's package), and print rates, latencies and memory as a Markdown table."""

import argparse
import json
import re
import subprocess
import tempfile
import time
import urllib.request
from contextlib import suppress
from pathlib import Path

from scripts.benchmark.correction import SPELLCHAN, megabytes, noisy_lines

CONNECTIONS = 32

_REQUESTS = """
local bodies, at = {%s}, 0
function request()
  at = at %% #bodies + 1
  return wrk.format("POST", nil, {["Content-Type"] = "application/json"}, bodies[at])
end
"""


def load(url: str, seconds: int, pid: int, script: Path | None = None) -> str:
    command = [
        "wrk",
        "-t1",
        f"-c{CONNECTIONS}",
        f"-d{seconds}s",
        "--latency",
        *(["-s", str(script)] if script else []),
        url,
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as wrk:
        time.sleep(seconds / 6)
        early = megabytes(pid, "status", "VmRSS")
        printed = wrk.communicate()[0]
    rate, median, slowest = (re.findall(rf"{label}\s+(\S+)", printed)[-1] for label in ("Requests/sec:", "50%", "99%"))
    faults = " ".join(re.findall(r"(?:Socket errors|responses): (.*)", printed))
    failed = sum(map(int, re.findall(r"\d+", faults)))
    memory = f"{early:.0f} → {megabytes(pid, 'status', 'VmRSS'):.0f} MB"
    return f"{float(rate):,.0f} | {median} | {slowest} | {failed} | {memory}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path, help="a sentence a line, or a test set; they are sent in turn")
    parser.add_argument("--seconds", type=int, default=60)
    options = parser.parse_args()
    bodies = ",".join(f"[====[{json.dumps({'text': line})}]====]" for line in noisy_lines(options.sentences))
    with (
        subprocess.Popen([*SPELLCHAN, "serve", "--port=0"], stderr=subprocess.PIPE, text=True) as server,
        tempfile.TemporaryDirectory() as folder,
    ):
        try:
            url = next(iter(server.stderr or ())).split()[-1]
            for _ in range(100):
                with suppress(OSError):
                    urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url + "healthz").close()
                    break
                time.sleep(0.1)
            script = Path(folder, "requests.lua")
            script.write_text(_REQUESTS % bodies)
            print("| Route | Requests/s | 50th percentile | 99th | Failed | Memory |\n|---|--:|--:|--:|--:|--:|")
            print(f"| `/healthz` | {load(url + 'healthz', options.seconds, server.pid)} |", flush=True)
            print(f"| `/v1/correct` | {load(url + 'v1/correct', options.seconds, server.pid, script)} |")
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
