from collections.abc import Mapping
from typing import Any

class Numbers:
    def __init__(self, language: Mapping[str, Any]) -> None: ...
