import gzip
import json
import random
import shutil

import pytest

from spellchan import Corrector, SpellchanError
from spellchan.channel.costs import unpack_rules
from spellchan.documents.source import ReadOptions
from spellchan.lm.arpa import write_arpa
from spellchan.lm.binary import read_trie
from spellchan.model.folder import shipped_languages
from spellchan.model.model import open_model
from spellchan.system.locking import locked
from spellchan.text.tokens import Tokenizer
from spellchan.training import assembly
from spellchan.training.adapt.parent import ParentModel
from spellchan.training.adapt.segmentation import Segmenter
from spellchan.training.adapt.typo_mining import find_typos
from spellchan.training.corpus.files import read_pairs, read_prose
from spellchan.training.options import TrainingOptions
from spellchan.training.train import train

pytestmark = pytest.mark.slow

TYPOS = "The schedluer drains the queue. The schedluer drains a buffer. We recieve it. We recieve it."


@pytest.fixture(scope="module")
def text():
    rng = random.Random(0)
    subjects = ["The scheduler", "Each kubelet", "A worker", "The driver", "Our café", "Then Zorblat"]
    verbs = ["drains", "restarts", "watches", "flushes", "updates"]
    objects = ["the queue", "a buffer", "every modeset", "the cache", "its vblank counter"]
    lines = [f"{rng.choice(subjects)} {rng.choice(verbs)} {rng.choice(objects)}." for _ in range(500)]
    return "\n".join([*lines, TYPOS, "Both kubelets stop. Both kubelets wait."]) + "\n"


@pytest.fixture(scope="module")
def corpus(text, tmp_path_factory):
    path = tmp_path_factory.mktemp("corpus") / "corpus.txt"
    path.write_text(text, "utf-8")
    return path


@pytest.fixture(scope="module")
def model(corpus):
    train(TrainingOptions([corpus], corpus.with_name("model")))
    return corpus.with_name("model")


@pytest.fixture(scope="module")
def adapted(corpus):
    train(TrainingOptions([corpus], corpus.with_name("adapted"), base="en"))
    return corpus.with_name("adapted")


@pytest.fixture(scope="module")
def tokenizer():
    return Tokenizer(open_model("en").settings)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_model_corrects_towards_its_corpus(model):
    corrector = Corrector.load(model)
    assert corrector.correct("Each kubelte drains the qeue.") == "Each kubelet drains the queue."
    assert corrector.with_options(channel="ocr").correct("The scheduler drains tlie queue.").endswith("the queue.")


def test_typos_stay_out_while_terms_names_and_plurals_get_in(model):
    knows = Corrector.load(model).knows
    assert [word for word in ("schedluer", "recieve", "giraffe") if knows(word)] == []
    assert all(map(knows, ("kubelet", "kubelets", "Zorblat", "café", "modeset")))


def test_words_the_corpus_lacks_keep_their_usual_frequency(model, corrector):
    ours, shipped = (
        each._engine.components.decoder.vocabulary.entry("house")["prior"]
        for each in (Corrector.load(model), corrector)
    )
    assert ours == pytest.approx(shipped, abs=0.01)


def test_terms_and_possessives_near_common_words_are_no_typos():
    counts = {"event": 2000, "uevent": 80, "evnet": 5, "nodes": 900, "node": 900, "node's": 30}
    assert find_typos(counts, set(), ParentModel(open_model("en"))) == {"evnet": "event"}


def test_kenlm_loads_the_word_model(model):
    scorer = pytest.importorskip("kenlm").Model(str(model / "words.klm"))
    assert scorer.score("the driver drains the queue") > scorer.score("queue the drains driver the") + 3


def test_adapted_model_learns_the_domain(adapted, corrector):
    noisy, meant = "Each kubelet watches every modeest.", "Each kubelet watches every modeset."
    assert Corrector.load(adapted).correct(noisy) == meant != corrector.correct(noisy)


def test_adapted_model_keeps_what_the_base_knew(adapted, corrector, fixtures):
    ours, prose = Corrector.load(adapted), (fixtures / "prose.txt").read_text("utf-8")
    assert ours.correct(prose) == corrector.correct(prose)
    assert ours.correct("I beleive it is better then that colour.") == "I believe it is better than that colour."
    new, old = ParentModel(open_model(adapted)), ParentModel(open_model("en"))
    assert new.words.keys() > old.words.keys()
    assert new.words["colour"].token == "color"
    assert new.correction_of("recieve") == "receive"
    assert new.model.channel_tables.keys() == old.model.channel_tables.keys()
    assert unpack_rules(new.model.channel_tables["keyboard"]) == unpack_rules(old.model.channel_tables["keyboard"])
    rows = [parent.model.lexicon.entry(parent.model.lexicon.words.index("house"))["vector"] for parent in (new, old)]
    assert rows[0] == rows[1] > 0
    assert (
        new.word_relations(keep_apart=True).related["their", "there"]
        == old.word_relations(keep_apart=True).related["their", "there"]
    )


def test_command_reads_a_folder_as_people_save_it(text, model, run, tmp_path):
    saved = text.replace("\n", "\r\n").replace("é", "e\u0301")
    (tmp_path / "in" / "deep").mkdir(parents=True)
    (tmp_path / "in" / "deep" / "a.txt.gz").write_bytes(gzip.compress(saved.encode("utf-16")))
    (tmp_path / "in" / "logo.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0")
    done = run("train", tmp_path / "in", "--out", tmp_path / "out")
    assert (done.returncode, done.stdout) == (0, "")
    assert "logo.png" in done.stderr and "indexing" in done.stderr
    assert contents(tmp_path / "out") == contents(model)


def test_markdown_code_and_other_fields_are_not_prose(tmp_path):
    (tmp_path / "a.md").write_text("Call `frobnicate` now.\n\n```\nxyzzy\n```\n\nThen [rest](plugh).\n")
    (tmp_path / "b.jsonl").write_text(json.dumps({"id": "quux", "body": "Hello there."}))
    prose = " ".join(read_prose([tmp_path], ReadOptions("en", field="body"), warn=pytest.fail))
    assert all(word in prose for word in ("Call", "now", "rest", "Hello"))
    assert not any(word in prose for word in ("frobnicate", "xyzzy", "plugh", "quux"))


def test_pairs_come_from_words_and_sentences(tokenizer, tmp_path):
    (tmp_path / "pairs").write_text("teh\tthe\r\n\r\nA Wroker ran fast.\tA worker ran quickly.\r\n", "utf-8-sig")
    assert read_pairs(tmp_path / "pairs", tokenizer, "en") == [("teh", "the"), ("wroker", "worker")]
    (tmp_path / "pairs").write_text("teh\tthe\nteh the\n")
    with pytest.raises(SpellchanError, match="line 2"):
        read_pairs(tmp_path / "pairs", tokenizer, "en")


def test_pairs_teach_the_channel(corpus, model, tmp_path):
    words = ("worker", "driver", "buffer", "counter", "scheduler", "restarts", "drains")
    (tmp_path / "pairs").write_text("".join(f"{word.replace('r', 'q')}\t{word}\n" for word in words))
    train(TrainingOptions([corpus], tmp_path / "out", pairs=tmp_path / "pairs"))
    taught, plain = (unpack_rules(open_model(path).channel_tables["keyboard"]) for path in (tmp_path / "out", model))
    assert taught["r", "q"] < plain.get(("r", "q"), 4.2) - 0.5


@pytest.mark.parametrize("kind", ["trie", "arpa", "capitals", "trie and corpus"])
def test_language_model_from_a_file(kind, corpus, model, tmp_path):
    path = model / "words.klm"
    if "trie" not in kind:
        table, path = read_trie(path), tmp_path / "model.arpa.gz"
        if kind == "capitals":
            table.vocabulary[:] = [word if word[0] == "<" else word.upper() for word in table.vocabulary]
        write_arpa(table, path)
    train(TrainingOptions([corpus] if "corpus" in kind else [], tmp_path / "out", lm=path))
    assert Corrector.load(tmp_path / "out").correct("Each kubelte drains the qeue.") == "Each kubelet drains the queue."
    assert read_trie(tmp_path / "out" / "words.klm").counts[2] == read_trie(model / "words.klm").counts[2]


@pytest.mark.parametrize("content", ["", "Far too few words.", "again " * 5000])
def test_small_corpus_is_refused(content, run, tmp_path):
    (tmp_path / "tiny.txt").write_text(content)
    done = run("train", tmp_path / "tiny.txt", "--out", tmp_path / "out")
    assert done.returncode == 2 and "too small" in done.stderr and done.stderr.count("\n") == 1
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [({"weight": 0.5}, "--base"), ({"base": "en", "weight": 1.0}, "between"), ({"base": "en", "lang": "ru"}, "not ru")],
)
def test_senseless_options_are_refused(options, message, corpus, tmp_path):
    with pytest.raises(SpellchanError, match=message):
        train(TrainingOptions([corpus], tmp_path / "out", **options))


@pytest.mark.parametrize("is_model", [False, True])
def test_users_files_in_the_target_are_never_replaced(is_model, corpus, model, tmp_path):
    out = tmp_path / "out"
    shutil.copytree(model, out)
    (out / ("notes.txt" if is_model else "manifest.json")).write_text('{"name": "mine"}')
    before = contents(out)
    with pytest.raises(SpellchanError, match="another folder"):
        train(TrainingOptions([corpus], out))
    assert contents(out) == before


def test_interrupted_run_leaves_the_old_model(corpus, model, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    shutil.copytree(model, tmp_path / "out")
    monkeypatch.setattr(assembly, "write_manifest", interrupt)
    with pytest.raises(KeyboardInterrupt):
        train(TrainingOptions([corpus], tmp_path / "out", order=2))
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert contents(tmp_path / "out") == contents(model)


@pytest.mark.skipif("zh" not in shipped_languages(), reason="needs the Chinese model")
def test_chinese_is_segmented_and_adapted(tmp_path):
    parent = ParentModel(open_model("zh"))
    sentences = Segmenter(parent.model.settings, parent.words)("今天天气很好，我们学习 Python。")
    assert sentences[0][0][-4:] == ["，", "我们", "学习", "<unk>"]
    (tmp_path / "zh.txt").write_text("今天天气很好，我们在实验室校准光谱仪，然后记录数据。" * 30, "gb18030")
    train(TrainingOptions([tmp_path / "zh.txt"], tmp_path / "out", base="zh"))
    assert Corrector.load(tmp_path / "out").correct("我们在实验室校准光普仪。") == "我们在实验室校准光谱仪。"


@pytest.mark.parametrize("is_running", [False, True])
def test_what_a_killed_run_left_is_cleared_and_the_old_model_put_back(tmp_path, fixtures, run, is_running):
    scratch = tmp_path / ".mine.partial-x"
    shutil.copytree(fixtures / "model-v1", scratch / "old")
    (tmp_path / "short.txt").write_text("Too short to train on.")
    (scratch / "new").mkdir()
    with locked((scratch if is_running else tmp_path) / "lock"):
        assert run("train", tmp_path / "short.txt", "--out", tmp_path / "mine").returncode == 2
    assert (scratch.exists(), (tmp_path / "mine/manifest.json").exists()) == (is_running, not is_running)
