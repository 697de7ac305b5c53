"""The `clean` job: correct a collection of files in parallel, with a log and a checkpoint. Start at `run.py`."""
