# cython: boundscheck=True, wraparound=True
"""Walk a Markdown document's blocks, and find the inline markup of each."""

cimport cython

from spellchan.documents.prose cimport Prose

import re

from spellchan.documents.elements import Elements
from spellchan.documents.passages import Escaping
from spellchan.documents.prose import drop, lay_out, paired_emphasis
from spellchan.documents.tags import TEXT
from spellchan.text.patterns import pattern

cdef object ESCAPING = Escaping(TEXT.pattern, TEXT.read, str), DROP = drop
cdef frozenset INLINE_TAGS = frozenset(("Emphasis", "Strong", "Link", "Image"))
cdef object MODULE_CODE = pattern(
    r"""import\s(?:[^;]{0,2000}?\bfrom\s)?["']|export\s(?:const|let|default|function|class|\{)"""
)
cdef object TABLE_RULE = pattern(r"(?m)^[ \t>]*+(?=[^\r\n]*\|)[|: \t]*+-[-|: \t]*+\r?$")
cdef object TARGET = pattern(r"\((?:[^()]{0,4000}+(?:\([^()\n]{0,500}+\))?){1,4}\)|\[([^\[\]\n]{0,200}+)\]")
cdef object FORMULA = pattern(
    r"""\$\$(?s:.{1,4000}?)\$\$ | \$(?![\s$])[^$]{1,500}+(?<![\s\\])\$(?!\d)
    | \\\((?s:.{1,500}?)\\\) | \\\[(?=[^\]]{0,500}[\\^_=])(?s:.{1,2000}?)\\\]
    | \\begin\{(?P<environment>\w+\*?)\}(?s:.{1,4000}?)\\end\{(?P=environment)\}""",
    re.VERBOSE,
)
cdef object ADDRESS = pattern(r"<[\w.+-]++[:@][^\s<>]++>|\bhttps?://[^\s<>\])|]++|\[\[[^\[\]\n]{1,200}+\]\]")
cdef object LABEL = pattern(r"\[[\^!][^\[\]\s]{1,200}+\]|(?<![^\s]):{3,}+[\w-]*+")


@cython.final
cdef class Reader:
    cdef str source
    cdef Prose prose
    cdef object elements, labels
    cdef dict brace_ends
    cdef int done    # a comment or an expression may run on over several blocks
    cdef int quotes  # the depth of quotation
    # Of the paragraph in hand:
    cdef list marks, runs, brackets
    cdef dict code_ends
    cdef object is_table

    def __init__(self, str source, str language, labels):
        """`labels()` gives the keys that the document defines links for."""
        self.source, self.prose, self.labels = source, Prose(source, ESCAPING), labels
        self.prose.language = language
        self.elements, self.brace_ends = Elements(self.prose), brace_ends(source)

    def read(self, events, dict titles):
        """`events` are pulldown-cmark's. The inline ones in a row make a paragraph; a tight list has no other sign."""
        cdef int start = -1, end = 0
        cdef bint is_raw = False
        cdef dict span
        for event, span in events:
            opened = (<dict>event).get("Start") if type(event) is dict else None
            tag = (<dict>event).get("End") if opened is None and type(event) is dict else opened
            name = next(iter(tag)) if type(tag) is dict else tag
            if event != "Rule" if name is None else name in INLINE_TAGS:
                if not is_raw:
                    start, end = span["start"] if start < 0 else start, max(end, span["end"])
                continue
            if 0 <= start < end:
                self.add_paragraph(start - (start and self.source[start - 1] == "\\"), end)
            start, is_raw = -1, opened is not None and name in ("CodeBlock", "HtmlBlock")
            if name == "BlockQuote":
                self.quotes += -1 if opened is None else 1
            elif is_raw and name == "HtmlBlock":
                self.add_paragraph(span["start"], self.trimmed(span["end"]))
            elif is_raw:
                self.add_code_block(max(span["start"], self.done), self.trimmed(span["end"]))
            elif opened is not None and name == "Heading" and span["start"] in titles:
                self.add_paragraph(titles[span["start"]][0], titles[span["start"]][1])
        return self.prose.finished()

    cdef int add_code_block(self, int start, int end) except -1:
        """A plain pair of fences is left out, or it would be sought again, as in any text."""
        if self.source.count("```", start, end) == 2 and self.source.startswith("```", start):
            start, end = start + 3, self.source.rfind("```", start, end)
        self.prose.code_block(start, end)
        return 0

    cdef int trimmed(self, int end) except -1:
        while end and self.source[end - 1] in "\r\n":
            end -= 1
        return end

    cdef int add_paragraph(self, int start, int end) except -1:
        cdef str source = self.source
        cdef int at
        if (start := max(start, self.done)) >= end:
            return 0
        if source.startswith(("import", "export"), start) and MODULE_CODE.match(source, start, end):
            self.done = end
            for at in range(start, end):
                self.done = max(self.done, self.brace_ends.get(at, 0)) if source[at] == "{" else self.done
            self.prose.code_block(start, self.done)
            return 0
        self.marks, self.runs, self.brackets, self.code_ends, self.is_table = [], [], [], None, None
        if source.startswith("$$", start) and (at := source.find("$$", start + 2, start + 10_000)) >= end:
            self.mark(start, at + 2, self.prose.symbol)
        else:
            self.mark_inline(start, end)
        lay_out(self.prose, start, end, self.marks)
        self.prose.end_paragraph()
        return 0

    cdef int mark(self, int start, int end, action) except -1:
        """This and the like return where reading goes on."""
        self.marks.append((start, end, action))
        self.done = end
        return end

    cdef int mark_inline(self, int start, int end) except -1:
        cdef str source = self.source
        cdef int at = start
        cdef Py_UCS4 sign
        while at < end:
            sign = source[at]
            if sign in "\r\n":
                at = self.mark_margin(at + 1, end)
            elif sign in "\\$<[]!{*_~|`:" or sign == "h" and source.startswith("http", at):
                at = self.mark_sign(sign, at, start, end)
            else:
                at += 1
        if len(self.runs) > 1:
            self.marks += [(first, last, DROP) for first, last in paired_emphasis(source, self.runs)]
        return 0

    cdef int mark_margin(self, int start, int end) except -1:
        cdef int at = start
        while at < end and (self.source[at] in " \t" or self.quotes and self.source[at] == ">"):
            at += 1
        return self.mark(start, at, DROP) if at > start else start

    cdef int mark_sign(self, Py_UCS4 sign, int at, int start, int end) except -1:
        cdef str source = self.source
        cdef Py_UCS4 following = source[at + 1] if at + 1 < end else " "
        cdef int after = run_end(source, at, end) if sign in "`*_" else at + 1
        if sign == "`":
            return self.mark_code(at, after, start, end)
        if sign in "$\\" and (found := FORMULA.match(source, at, end)):
            return self.mark(at, found.end(), self.prose.symbol)
        if (sign in "<h" or sign == following == "[") and (found := ADDRESS.match(source, at, end)):
            return self.mark(at, found.end(), self.prose.code)
        if (sign == "[" and following in "^!" or sign == following == ":") and (found := LABEL.match(source, at, end)):
            return self.mark(at, found.end(), DROP)
        if sign == "\\" and following in "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~":
            return self.mark(at, after, DROP) + 1
        if sign in "*_" or sign == following == "~":
            after += sign == "~"
            self.runs.append((at, after))
        elif sign == "[" or sign == "!" and following == "[":
            after += sign == "!"
            self.brackets.append((at, after))
        elif sign == "]" and self.brackets:
            return self.mark_link(self.brackets.pop(), at, end)
        elif sign in "<{" and (element := self.elements.mark_at(at)):
            return self.mark(element[0], element[1], element[2])
        elif sign == "{" and at in self.brace_ends:
            return self.mark(at, self.brace_ends[at], self.prose.symbol)
        elif sign == "|":
            if self.is_table is None:
                self.is_table = bool(TABLE_RULE.search(source, start, end))
            if self.is_table:
                self.mark(at, after, self.end_paragraph)
        return after

    cdef int mark_code(self, int first, int after, int start, int end) except -1:
        if self.code_ends is None:
            self.code_ends = code_ends(self.source, start, end)
        if first not in self.code_ends:
            return after
        cdef int last = self.code_ends[first], closer = last - (after - first)
        self.mark(first, after, DROP)
        self.mark(after, closer, self.prose.code)
        return self.mark(closer, last, DROP)

    cdef int mark_link(self, tuple opening, int closing, int end) except -1:
        """A text that is its own reference is a key: mending it would break the link. One word that is part of its
        own address is a name.
        """
        cdef int first = opening[0], inside = opening[1]
        target, key = TARGET.match(self.source, closing + 1, end), self.source[inside : min(closing, inside + 200)]
        if target and target[1] != "":
            edge = self.end_paragraph if self.source[first] == "!" else DROP
            self.mark(first, inside, edge)
            if "://" in target[0] and key.isalnum() and key.lower() in target[0].partition("#")[0].lower():
                self.mark(inside, closing, self.prose.code)
            return self.mark(closing, target.end(), edge)
        if target or " ".join(key.casefold().split()) in self.labels():
            return self.mark(first, target.end() if target else closing + 1, self.prose.code)
        return closing + 1

    def end_paragraph(self, start, end):
        self.prose.end_paragraph()


def outline(str text):
    """What pulldown-cmark gets. Its offsets count bytes, so each character is one. It is spared what decides no block:
    code spans, links, and the break between two lines that open with a letter and close no HTML.
    """
    cdef bytearray written = bytearray(text.encode("ascii", "replace"))
    cdef char* signs = written
    cdef bint is_fence = False, is_plain = is_letter(signs[0])
    cdef int at
    for at in range(len(written)):
        if signs[at] == b"`":
            is_fence = is_fence or signs[at + 1] == b"`" and signs[at + 2] == b"`"
            signs[at] = signs[at] if is_fence else b"x"
        elif signs[at] == b"\n":
            if is_plain and is_letter(signs[at + 1]) and signs[at - 1] != b"\r":
                signs[at] = b" "
            is_fence, is_plain = False, is_letter(signs[at + 1])
        elif signs[at] == b"]" and signs[at + 1] == b"(":
            signs[at + 1] = b"x"
        is_plain &= signs[at] != b">"
    return written.decode()


cdef inline bint is_letter(char sign) noexcept:
    return 97 <= sign | 32 <= 122


cdef int run_end(str source, int start, int end) except -1:
    cdef int at = start + 1
    while at < end and source[at] == source[start]:
        at += 1
    return at


cdef dict code_ends(str source, int start, int end):
    """A run of backticks is closed by the next run of the same length."""
    cdef dict ends = {}, latest = {}
    cdef int after
    while (start := source.find("`", start, end)) >= 0:
        after = run_end(source, start, end)
        if after - start in latest:
            ends[latest[after - start]] = after
        latest[after - start], start = start, after
    return ends


cdef dict brace_ends(str source):
    """Braces hold expressions and attributes. A pair that is very far apart, or has a fence between, is chance."""
    cdef dict ends = {}
    cdef list opened = []
    cdef int start, at = 0
    cdef Py_UCS4 sign
    for sign in source:
        at += 1
        if sign == "{":
            opened.append(at - 1)
        elif sign == "}" and opened and at - (start := opened.pop()) < 5000 and source.find("```", start, at) < 0:
            ends[start] = at
    return ends
