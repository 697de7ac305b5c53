"""Run the server in a process of its own."""

import subprocess
import sys
import time
from contextlib import contextmanager

import httpx


@contextmanager
def serving(*arguments):
    command = [sys.executable, "-m", "spellchan", "serve", "--port=0", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        try:
            url = process.stdout.readline().split()[-1]
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                for _ in range(600):
                    try:
                        client.get("/healthz")
                        break
                    except httpx.TransportError:
                        time.sleep(0.1)
                client.process = process
                yield client
        finally:
            process.terminate()
