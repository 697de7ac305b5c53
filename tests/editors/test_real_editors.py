"""Neovim, Emacs and mutt themselves, set up by the lines in the docs."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pexpect
import pytest

pytestmark = pytest.mark.slow

DOCS = (Path(__file__).parents[2] / "docs/editors.md").read_text("utf-8")
PATH = os.pathsep.join(
    [str(Path(sys.executable).parent), f"{os.environ.get('REAL_TOOLS', os.devnull)}/nvim/bin", os.environ["PATH"]]
)

NEOVIM = """
vim.cmd.edit("a.md")
local seen = {}
local function await(count)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end, 20), "no " .. count .. " diagnostics")
  table.insert(seen, vim.tbl_map(function(one)
    return vim.api.nvim_buf_get_text(0, one.lnum, one.col, one.end_lnum, one.end_col, {})[1]
  end, vim.diagnostic.get(0)))
end
local function act(title)
  local first = vim.diagnostic.get(0)[1]
  vim.api.nvim_win_set_cursor(0, { first.lnum + 1, first.col })
  vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.title:find(title) ~= nil end })
end
await(2)
vim.api.nvim_buf_set_text(0, 2, 4, 2, 4, { "🙂 It is diffrent.", "We are becuase." })
await(4)
act("“different”")
await(3)
act("project")
await(2)
act("Fix all")
await(0)
vim.cmd.write()
io.write(vim.json.encode(seen))
"""

EMACS = """
(require 'flyspell)
(find-file "a.txt")
(defun flagged ()
  (mapcar (lambda (overlay) (buffer-substring-no-properties (overlay-start overlay) (overlay-end overlay)))
          (sort (seq-filter #'flyspell-overlay-p (overlays-in (point-min) (point-max)))
                (lambda (one other) (< (overlay-start one) (overlay-start other))))))
(flyspell-mode 1)
(dolist (flyspell-large-region '(nil 1))  ; word by word, and through -l
  (flyspell-buffer)
  (princ (format "%s\\n" (flagged)))
  (flyspell-delete-all-overlays))
(flyspell-mode 0)
;; In place of the keys: insert the gibberish into the list, and take the first suggestion for all else.
(advice-add 'ispell-command-loop :override
            (lambda (miss _guess word &rest _)
              (if miss (car miss)
                (ispell-send-string (concat "*" word "\\n"))
                (setq ispell-pdict-modified-p '(t)) nil)))
(setq ispell-silently-savep t)
(ispell-buffer)
(save-buffer)
(ispell-word)  ; its answer shows that the list has been saved
"""


def set_up(language):
    return re.search(rf"```{language}\n(.*?)```", DOCS, re.DOTALL)[1]


def editor(name, *arguments):
    program = shutil.which(name, path=PATH) or pytest.skip(f"needs {name}")
    environment = os.environ | {"PATH": PATH, "HOME": os.getcwd(), "LC_ALL": "C.UTF-8"}
    done = subprocess.run([program, *arguments], env=environment, capture_output=True, timeout=200, input=b"")
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


def neovim():
    if int(re.search(r"v0*(\d+)\.(\d+)", editor("nvim", "--version")).expand(r"\1\2")) < 11:
        pytest.skip("needs Neovim 0.11")
    return editor("nvim", "--headless", "--clean", "-n", "-l", "run.lua")


def test_neovim_marks_fixes_and_adds(files):
    files({"a.md": "# Notes\r\n\r\n🙂 I got a leter, not a `leter`.\r\n\r\né We recieve it.\r\n", "spellchan.toml": ""})
    files({"run.lua": set_up("lua") + NEOVIM})
    seen = json.loads(neovim())
    assert seen[:2] == [["leter", "recieve"], ["diffrent", "becuase", "leter", "recieve"]]
    mended = "# Notes\n\n🙂🙂 It is different.\nWe are becuase. I got a letter, not a `leter`.\n\né We receive it.\n"
    assert Path("a.md").read_bytes().decode() == mended.replace("\n", "\r\n")
    assert "becuase" in Path("spellchan.toml").read_text()


def test_neovim_checks_a_chapter_of_latex(files):
    """Without a preamble, its type is plaintex."""
    script = 'vim.cmd.edit("a.tex") vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end, 20)'
    files(
        {"a.tex": "We recieve it.\n", "run.lua": f"{set_up('lua')}{script} io.write(vim.bo.ft, #vim.diagnostic.get(0))"}
    )
    assert neovim() == "plaintex1"


@pytest.mark.skipif(not shutil.which("mutt"), reason="needs mutt")
def test_mutt_goes_through_a_message(files):
    settings = "set editor=true sendmail=false abort_unmodified=no folder=. postponed=./kept tmpdir=.\n"
    files({"muttrc": set_up("muttrc") + settings, "body": "We recieve it.\n"})
    environment = os.environ | {"PATH": PATH, "HOME": os.getcwd(), "TERM": "vt100"}
    mutt = pexpect.spawn("mutt -n -F muttrc -s Hello -i body nobody@example.invalid", env=environment, timeout=60)
    for prompt, key in [
        ("To: ", "\r"),
        ("Subject: ", "\r"),
        ("Attachments", "i"),
        ("quit", "y"),
        ("Made 1 edit", ""),
        ("Attachments", "P"),
    ]:
        mutt.expect(prompt)
        mutt.send(key)
    mutt.expect(pexpect.EOF)
    assert "We receive it." in Path("kept").read_text()


@pytest.mark.parametrize(
    ("lines", "start"),
    [(set_up("elisp"), "🙂 Café: it’s so."), (set_up("elisp").splitlines()[0] + ")", "é: it's so.")],
    ids=["all", "first line"],
)
def test_emacs_flags_and_mends(files, user_folder, lines, start):
    text = f"{start} We recieve a letter form my bank.\nThe form is diffrent, xqzvtk.\nAll is well\n"
    files({"a.txt": text, "run.el": lines + EMACS})
    assert editor("emacs", "-Q", "--batch", "-l", "run.el").splitlines() == ["(recieve diffrent xqzvtk)"] * 2
    mended = text.replace("recieve", "receive").replace("letter form", "letter from").replace("diffrent", "different")
    assert Path("a.txt").read_text("utf-8") == mended
    assert (user_folder / "words.txt").read_text() == "xqzvtk\n"
