import pytest
from serving import serving

pytestmark = pytest.mark.slow


def test_only_the_own_protocol_is_held_to_a_variety():
    text = "The color and the flavour."
    with serving("--lang", "en-GB") as client:
        assert client.post("/v1/correct", json={"text": text}).json()["corrected"] == text.replace("color", "colour")
        for language in ("en-GB", "en-US", "auto"):
            assert client.post("/v2/check", data={"text": text, "language": language}).json()["matches"] == []
        answer = client.post("/v1/correct", json={"text": "We met in paris.", "also": ["capitals"]})
        assert answer.json()["corrected"] == "We met in Paris."
