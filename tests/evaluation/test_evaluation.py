import json

import nltk
import pytest

from spellchan.evaluation.calibration import calibration_error
from spellchan.evaluation.metrics import Scores

ROWS = [
    ("a leter form me", "a letter from me", "a letter form me"),
    ("open the win dow now", "open the window now", "open the window new"),
    ("the stroy ends", "the story ends", "the stray ends"),
]


def test_metrics_agree_with_a_worked_example(corrector):
    scores = Scores(corrector.knows)
    for row in ROWS:
        scores.add(*row)
    figures = scores.figures()
    assert (figures["errors"], figures["edits"]) == (4, 4)
    assert figures["detection"] == {"precision": 75, "recall": 75, "f1": 75}
    assert figures["correction"] == {"precision": 50, "recall": 50, "f1": 50}
    assert figures["non_word"]["correction"]["recall"] == 50
    assert figures["real_word"]["errors"] == 2
    assert figures["broken"] == round(100 / 7, 2)
    assert (figures["wer_before"], figures["wer_after"], figures["wer_cut"]) == (45.45, 27.27, 40)
    characters = sum(nltk.edit_distance(output, gold) for _, gold, output in ROWS) / sum(
        len(gold) for _, gold, _ in ROWS
    )
    assert figures["cer_after"] == round(100 * characters, 2)
    assert set(scores.mistakes) == {("form", "form", "from"), ("now", "new", "now"), ("stroy", "stray", "story")}


def test_calibration_error():
    assert calibration_error([(0.9, True)] * 9 + [(0.9, False)]) == 0
    assert calibration_error([(0.95, True), (0.55, False)]) == pytest.approx(0.3)
    assert calibration_error([]) is None


@pytest.mark.slow
def test_a_set_two_files_and_another_tools_output(run, tmp_path):
    (tmp_path / "set").write_bytes("".join(f"{noisy}\t{gold}\r\n\r\n" for noisy, gold, _ in ROWS).encode("utf-8-sig"))
    for index, name in enumerate(("noisy", "gold", "output")):
        (tmp_path / name).write_text("".join(row[index] + "\n" for row in ROWS))
    both = [
        run("evaluate", *files, "--output", "output", "--json", cwd=tmp_path) for files in (["set"], ["noisy", "gold"])
    ]
    assert json.loads(both[0].stdout) == json.loads(both[1].stdout)
    assert json.loads(both[0].stdout)["f1"] == 50
    assert json.loads(run("evaluate", "set", "--pool", "set", "--json", cwd=tmp_path).stdout)["errors"] == 8
    (tmp_path / "output").write_text("one line\n")
    assert "has 1 lines of text, but the set has 3" in run("evaluate", "set", "--output", "output", cwd=tmp_path).stderr
    (tmp_path / "set").write_text("a\tb\nc\n")
    assert "line 2" in run("evaluate", "set", cwd=tmp_path).stderr


@pytest.mark.slow
@pytest.mark.parametrize("channel", ["keyboard", "ocr"])
def test_a_sampled_set_is_seeded_and_can_be_scored(run, fixtures, tmp_path, channel):
    def sampled(seed):
        return run("evaluate", fixtures / "prose.txt", "--make-set", "--seed", seed, "--channel", channel).stdout

    assert sampled(1) == sampled(1) != sampled(2)
    (tmp_path / "set").write_text(sampled(1), "utf-8")
    figures = json.loads(run("evaluate", tmp_path / "set", "--channel", channel, "--json").stdout)
    assert 5 < figures["wer_before"] < 15
    assert figures["wer_cut"] > 40
    assert figures["words_per_second"] > 0


@pytest.mark.slow
def test_the_table_and_the_plot(run, fixtures, tmp_path):
    pytest.importorskip("matplotlib")
    done = run("evaluate", fixtures / "cases-en.tsv", "--plot", tmp_path / "curves.png")
    assert all(word in done.stdout for word in ("real-word", "broken", "calibration error", "words a second"))
    assert (tmp_path / "curves.png").read_bytes().startswith(b"\x89PNG")
