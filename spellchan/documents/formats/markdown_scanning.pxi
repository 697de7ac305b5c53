# Character-by-character scans of Markdown, which a regular expression cannot do or does too slowly.

from spellchan.text.patterns import pattern

cdef int LONGEST_PAIR = 5000  # of brackets
cdef int DEEPEST_PARENTHESES = 32  # in a link's destination, as in CommonMark's own parsers
cdef str BLANKS = r"(?:[ \t]*+(?>\r\n?|\n)[ \t>]*+|[ \t]*+)"  # a quotation's margin may be among them
cdef object BEFORE_DESTINATION = pattern(rf"\({BLANKS}(<(?:[^<>\\\r\n]++|\\.)*+>)?")
cdef object AFTER_DESTINATION = pattern(
    rf"""(?s)(?:(?=\s){BLANKS}(?:"(?:[^"\\]++|\\.)*+"|'(?:[^'\\]++|\\.)*+'|\((?:[^()\\]++|\\.)*+\)))?{BLANKS}\)"""
)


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
            is_fence, is_plain = False, is_letter(signs[at + 1]) and not ends_key(signs, at)
        elif signs[at] == b"]" and signs[at + 1] == b"(":
            signs[at + 1] = b"x"
        is_plain &= signs[at] != b">"
    return written.decode()


cdef inline bint ends_key(const char* signs, int at) noexcept:
    """The next line is then the destination of a link's definition."""
    while at and signs[at - 1] in b" \r":
        at -= 1
    return at > 1 and signs[at - 1] == b":" and signs[at - 2] == b"]"


cdef inline bint is_letter(char sign) noexcept:
    return 97 <= sign | 32 <= 122


cpdef int run_end(str source, int start, int end) except -1:
    cdef int at = start + 1
    while at < end and source[at] == source[start]:
        at += 1
    return at


def code_ends(str source, int start, int end):
    """A run of backticks is closed by the next run as long. A backslash keeps only the first from opening."""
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


def brace_ends(str source):
    """Braces hold expressions and attributes. A pair that is very far apart, or has a fence between, is chance."""
    cdef dict ends = {}
    cdef list opened = []
    cdef int start, at = 0
    cdef Py_UCS4 sign
    for sign in source:
        at += 1
        if sign == "{":
            opened.append(at - 1)
        elif sign == "}" and opened and at - (start := opened.pop()) < LONGEST_PAIR:
            if source.find("```", start, at) < 0:
                ends[start] = at
    return ends


def statement_end(str source, int start, int end):
    """Of MDX's import or export whose paragraph ends at `end`. It goes on while a bracket or a backtick is open."""
    cdef int at, depth = 0
    cdef bint is_quoted = False
    cdef Py_UCS4 sign
    for at in range(start, min(end + LONGEST_PAIR, len(source))):
        sign = source[at]
        if at >= end and depth <= 0 and not is_quoted and sign in "\r\n":
            return at
        is_quoted ^= sign == "`"
        depth += 0 if is_quoted else (sign in "([{") - (sign in ")]}")
    return len(source) if depth <= 0 and not is_quoted and end + LONGEST_PAIR >= len(source) else end


def target_end(str source, int start, int end):
    """Of a link's destination and title, with their parentheses, exactly as CommonMark has them. 0 if there is none."""
    if not (found := BEFORE_DESTINATION.match(source, start, end)):
        return 0
    cdef int at = found.end(), depth = 0
    cdef bint is_bare = not found[1]
    cdef Py_UCS4 sign
    while is_bare and at < end and depth <= DEEPEST_PARENTHESES:
        sign = source[at]
        if <unsigned int>sign <= 32 or sign == ")" and not depth:
            break
        depth += (sign == "(") - (sign == ")")
        at += 1 + (sign == "\\" and at + 1 < end and source[at + 1] in "()\\")
    found = None if depth else AFTER_DESTINATION.match(source, at, end)
    return found.end() if found else 0
