from collections.abc import Mapping

class Specks:
    def __init__(self, cost: float, usual_letter: float, letters: Mapping[str, float]) -> None: ...
