"""JSON's tokens with their offsets, and how text is escaped in its strings."""

import json
import re

from spellchan.documents.escaping import Escaping

JSON_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"|[\[\]{}:,]')
JSON_STRING = Escaping(
    re.compile(r"\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\."),
    lambda escape: str(json.loads(f'"{escape}"')),
    lambda text: json.dumps(text, ensure_ascii=False)[1:-1],
)
