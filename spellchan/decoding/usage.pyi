from typing import final

SURVEYING: Usage

@final
class Usage:
    @property
    def word_count(self) -> int: ...
    def of(self, language: str) -> Usage: ...
    def add_all(self, other: Usage, times: int = 1) -> None: ...
