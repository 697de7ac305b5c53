# Character-by-character scans of Markdown, which a regular expression cannot do or does too slowly.

from spellchan.text.patterns import pattern

cdef int LONGEST_PAIR = 5000  # characters between two brackets
cdef int DEEPEST_PARENTHESES = 32  # in a link's destination, as in CommonMark's own parsers
cdef str BLANKS = r"(?:[ \t]*+(?>\r\n?|\n)[ \t>]*+|[ \t]*+)"  # a block quote's `>` may be among them
cdef object BEFORE_DESTINATION = pattern(rf"\({BLANKS}(<(?:[^<>\\\r\n]++|\\.)*+>)?")
cdef object AFTER_DESTINATION = pattern(
    rf"""(?s)(?:(?=\s){BLANKS}(?:"(?:[^"\\]++|\\.)*+"|'(?:[^'\\]++|\\.)*+'|\((?:[^()\\]++|\\.)*+\)))?{BLANKS}\)"""
)


def block_skeleton(str text):
    """A text of the same length and with the same blocks, which pulldown-cmark parses faster.

    It is ASCII, since pulldown-cmark's offsets count bytes. What decides no block is taken out: code spans, links, and
    the break between two lines that start with a letter and close no HTML.
    """
    cdef bytearray written = bytearray(text.encode("ascii", "replace"))
    cdef char* chars = written
    cdef bint is_fence = False, is_plain = is_letter(chars[0])
    cdef int at
    for at in range(len(written)):
        if chars[at] == b"`":
            is_fence = is_fence or chars[at + 1] == b"`" and chars[at + 2] == b"`"
            chars[at] = chars[at] if is_fence else b"x"
        elif chars[at] == b"\n":
            if is_plain and is_letter(chars[at + 1]) and chars[at - 1] != b"\r":
                chars[at] = b" "
            is_fence, is_plain = False, is_letter(chars[at + 1]) and not ends_key(chars, at)
        elif chars[at] == b"]" and chars[at + 1] == b"(":
            chars[at + 1] = b"x"
        is_plain &= chars[at] != b">"
    return written.decode()


cdef inline bint ends_key(const char* chars, int at) noexcept:
    """Whether the line that ends here ends in `]:`, so that the next is the destination of a link definition."""
    while at and chars[at - 1] in b" \r":
        at -= 1
    return at > 1 and chars[at - 1] == b":" and chars[at - 2] == b"]"


cdef inline bint is_letter(char character) noexcept:
    return 97 <= character | 32 <= 122


cdef int run_end(str source, int start, int end) except -1:
    """The end of the run of one character that starts here."""
    cdef int at = start + 1
    while at < end and source[at] == source[start]:
        at += 1
    return at


cdef dict code_ends(str source, int start, int end):
    """Map each run of backticks that opens a code span to the span's end.

    A run is closed by the next run of the same length. A backslash escapes only the first backtick of a run.
    """
    cdef dict ends = {}, waiting = {}
    cdef int after
    while (start := source.find("`", start, end)) >= 0:
        after = run_end(source, start, end)
        for opener in waiting.get(after - start, ()):
            ends[opener] = after
        waiting[after - start] = [start]
        if source[start - 1] == "\\":
            waiting.setdefault(after - start - 1, []).append(start + 1)
        start = after
    return ends


cdef dict brace_ends(str source):
    """Map each `{` to the offset after its `}`. A pair that is very far apart, or has a fence between, is ignored."""
    cdef dict ends = {}
    cdef list opened = []
    cdef int start, opener = source.find("{"), end = 0
    while end := source.find("}", end) + 1:
        while 0 <= opener < end:
            opened.append(opener)
            opener = source.find("{", opener + 1)
        if opened and end - (start := opened.pop()) < LONGEST_PAIR and source.find("```", start, end) < 0:
            ends[start] = end
    return ends


cdef int statement_end(str source, int start, int end) except -1:
    """The end of an MDX import or export. It runs on past its paragraph's `end` while a bracket or backtick is open."""
    cdef int at, depth = 0
    cdef bint is_quoted = False
    cdef Py_UCS4 character
    for at in range(start, min(end + LONGEST_PAIR, len(source))):
        character = source[at]
        if at >= end and depth <= 0 and not is_quoted and character in "\r\n":
            return at
        is_quoted ^= character == "`"
        depth += 0 if is_quoted else (character in "([{") - (character in ")]}")
    return len(source) if depth <= 0 and not is_quoted and end + LONGEST_PAIR >= len(source) else end


cdef int link_target_end(str source, int start, int end) except -1:
    """The end of a link's `(destination "title")`, exactly as CommonMark defines it, or 0 if there is none."""
    if not (found := BEFORE_DESTINATION.match(source, start, end)):
        return 0
    cdef int at = found.end(), depth = 0
    cdef bint is_bare = not found[1]
    cdef Py_UCS4 character
    while is_bare and at < end and depth <= DEEPEST_PARENTHESES:
        character = source[at]
        if <unsigned int>character <= 32 or character == ")" and not depth:
            break
        depth += (character == "(") - (character == ")")
        at += 1 + (character == "\\" and at + 1 < end and source[at + 1] in "()\\")
    found = None if depth else AFTER_DESTINATION.match(source, at, end)
    return found.end() if found else 0
