"""Validate a model's settings.json after it was edited by hand, and update the checksums in its manifest."""

import argparse
import json

from spellchan.errors import ModelError
from spellchan.model.folder import SETTINGS, locate, read_manifest, write_manifest
from spellchan.model.schema import validate_settings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", help="a shipped language, or a model's folder")
    try:
        folder = locate(parser.parse_args().model)
        read_manifest(folder)  # refuses a folder that is not a model
        validate_settings(json.loads((folder / SETTINGS).read_bytes()))
    except (ModelError, OSError, ValueError) as error:
        parser.error(str(error))
    write_manifest(folder)


if __name__ == "__main__":
    main()
