"""Compare the estimator's perplexity on held-out text with that of KenLM's lmplz, which has to be built separately."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import kenlm

from spellchan.lm.arpa import write_arpa
from spellchan.lm.binary import write_trie
from spellchan.model.model import open_model
from spellchan.text.tokens import UNKNOWN_TOKEN, Tokenizer
from spellchan.training.corpus.corpus import Corpus
from spellchan.training.lm.kneser_ney import estimate


def sentences(path: Path) -> list[str]:
    """Tokens between spaces. lmplz refuses <unk> in its input, so that is left out."""
    document = Tokenizer(open_model("en").settings).tokenize(path.read_text("utf-8"))
    return [" ".join(word for word in words if word != UNKNOWN_TOKEN) for words, _ in document.sentences()]


def perplexity(path: Path, lines: list[str]) -> float:
    config = kenlm.Config()
    config.show_progress, config.arpa_complain = False, kenlm.ARPALoadComplain.NONE
    model = kenlm.Model(str(path), config)
    return float(10 ** (-sum(map(model.score, lines)) / sum(len(line.split()) + 1 for line in lines)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("held_out", type=Path)
    parser.add_argument("--lmplz", default="lmplz", help="the program")
    parser.add_argument("--order", type=int, default=3)
    options = parser.parse_args()
    lines, held_out = sentences(options.corpus), sentences(options.held_out)
    corpus = Corpus(lambda line: [(line.split(), [])], lines)
    table = estimate(corpus.chunks, corpus.words, options.order)
    with tempfile.TemporaryDirectory() as scratch:
        theirs, ours, trie = (Path(scratch, name) for name in ("lmplz.arpa", "spellchan.arpa", "spellchan.klm"))
        command = [options.lmplz, "-o", str(options.order), "-S", "500M", "-T", scratch, "--arpa", str(theirs)]
        subprocess.run(command, input="\n".join(lines).encode() + b"\n", check=True, stderr=subprocess.DEVNULL)
        write_arpa(table, ours)
        write_trie(table, trie)
        for path in (theirs, ours, trie):
            print(f"{path.name:16}{perplexity(path, held_out):.3f}")


if __name__ == "__main__":
    main()
