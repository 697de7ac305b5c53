"""Keep a masked model's predictions on disk, so that fitting and measuring pay for each only once."""

import pickle
import sqlite3
from collections.abc import Sequence
from pathlib import Path

from spellchan.rescoring.scorers.scorer import OnProgress, Scorer

CACHE = Path(__file__).resolve().parents[2] / ".cache" / "predictions"


def cached(scorer: Scorer) -> None:
    """Make `scorer` use the cache. Its results do not change, since no prediction depends on its batch."""
    from spellchan.rescoring.scorers.masked import MaskedScorer
    from spellchan.rescoring.scorers.network import MaskedInput, Prediction

    assert isinstance(scorer, MaskedScorer)
    CACHE.mkdir(parents=True, exist_ok=True)
    store = sqlite3.connect(CACHE / f"{scorer.fingerprint[:16]}.db", timeout=600)
    store.execute("CREATE TABLE IF NOT EXISTS predictions (query TEXT PRIMARY KEY, prediction BLOB)")
    compute = scorer.network.predict

    def predict(inputs: Sequence[MaskedInput], on_progress: OnProgress | None = None) -> dict[MaskedInput, Prediction]:
        ask = "SELECT prediction FROM predictions WHERE query = ?"
        rows = {query: store.execute(ask, [repr(query)]).fetchone() for query in inputs}
        new = compute([query for query, row in rows.items() if not row], on_progress)
        with store:
            values = [(repr(query), pickle.dumps(prediction)) for query, prediction in new.items()]
            store.executemany("INSERT OR REPLACE INTO predictions VALUES (?, ?)", values)
        return new | {query: pickle.loads(row[0]) for query, row in rows.items() if row}

    scorer.network.predict = predict  # type: ignore[method-assign]
