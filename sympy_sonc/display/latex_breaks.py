r"""How wide a LaTeX formula is, and where it can be cut so that it fits the page.

TeX never breaks a displayed formula, and it cannot break a fraction, a root, or anything between
\left and \right. Such a part, if it is too wide, is first rewritten with plain brackets.

>>> [part.latex for part in fragments(r"\frac{a + b + c}{2}", room=4)]
['\\bigl( a', '+ b', '+ c \\bigr)', '/ 2']

This works on the LaTeX itself, so it serves whatever the printer writes. Widths are in ems of
Computer Modern, and are estimates that err on the wide side.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

_DELIMITER = r"(?:\\[a-zA-Z]+|\\.|.)"
_TOKEN = re.compile(
    rf"\\(?:left|right|[bB]ig[lr])(?![a-zA-Z]){_DELIMITER}|\\(?:begin|end)\{{\w+\}}"
    rf"|\\sqrt\[[^]]*\]|[\d.]+|{_DELIMITER}",
    re.DOTALL,
)
_OPENS = re.compile(r"\{|\\left(?![a-zA-Z])|\\begin")
_CLOSES = re.compile(r"\}|\\right(?![a-zA-Z])|\\end")
_ARGUMENTS = {r"\frac": 2, r"\binom": 2, r"\sqrt": 1, "^": 1, "_": 1}
_ARGUMENTS |= dict.fromkeys([r"\text", r"\mathrm", r"\mathtt", r"\operatorname"], 1)
_RELATIONS = {"=", "<", ">", r"\geq", r"\leq", r"\neq"}
_SIGNS = {"+", "-", r"\wedge", r"\vee", *_RELATIONS}
_NAMED_FUNCTION = re.compile(r"\\((arc)?(sin|cos|tan|cot|sec|csc)h?|log|exp|max|min|bmod)")
# A line must not end after one of these, because it applies to what follows.
_PREFIX = re.compile(r"(\\sum|\\prod|\\frac\{(d|\\partial)(\^\{\d+\})?\}\{(d|\\partial) )")

_WIDTHS = {" ": 0.0, ",": 0.45, ";": 0.45, "|": 0.28, "m": 0.88, "w": 0.75, r"\ ": 0.34}
_WIDTHS |= {r"\quad": 1.0, r"\qquad": 2.0, r"\sum": 1.8, r"\prod": 1.6, r"\cdot": 0.73}
_WIDTHS |= dict.fromkeys(_SIGNS, 1.23) | dict.fromkeys(_RELATIONS, 1.34)
_WIDTHS |= dict.fromkeys("abcegijlorstz()/", 0.52)
_SMALL_LETTER, _OTHER_SYMBOL, _DIGIT, _LETTER_OF_TEXT = 0.6, 0.85, 0.5, 0.5
_BRACKET, _TALL_BRACKET, _SCRIPT_SCALE = 0.55, 0.9, 0.85
_LEAST_ROOM = 3.0  # however many brackets are open


class Fragment(NamedTuple):
    """A part of a formula that stays on one line."""

    latex: str
    lead: str = ""  # goes before it if it starts a line: the sign of a product


@lru_cache(maxsize=4096)
def latex_width(latex: str) -> float:
    return sum(map(_width_of_atom, _atoms(latex)))


def _text_width(words: str) -> float:
    return _LETTER_OF_TEXT * (len(words) + sum(c.isupper() or c in "mw" for c in words) / 2)


def fragments(latex: str, room: float) -> list[Fragment]:
    """Consecutive parts that each fit the room. A formula that fits stays whole."""
    room = max(room, _LEAST_ROOM)
    if latex_width(latex) <= room:
        return [Fragment(latex)]
    atoms = [atom for atom in _atoms(latex.strip()) if atom != r"\ "]  # a line must not end in one
    if len(summands := _summands(atoms)) > 1:
        return [part for summand in summands for part in fragments(summand, room)]
    if atoms[0] in _SIGNS or atoms[-1] in (",", ";"):
        sign, comma = atoms[0] in _SIGNS, atoms[-1] in (",", ";")
        inside = "".join(atoms[sign : len(atoms) - comma])
        return _enclosed(atoms[0] * sign, inside, atoms[-1] * comma, room)
    if len(factors := _factors(atoms)) > 1:
        return _product(factors, room)
    return _opened(atoms, room)


def _atoms(latex: str) -> list[str]:
    """The outermost parts: symbols, groups with their brackets, commands with their arguments."""
    atoms: list[str] = []
    depth = awaited = 0
    for token in _TOKEN.findall(latex):
        if depth or awaited:
            atoms[-1] += token
            awaited -= not depth
        else:
            atoms.append(token)
            awaited = _ARGUMENTS.get(token.partition("[")[0], 0)
        depth += bool(_OPENS.match(token)) - bool(_CLOSES.match(token))
    return atoms


def _head_and_arguments(atom: str) -> tuple[str, list[str]]:
    """For a group, its opening bracket and its contents."""
    head, *others = _TOKEN.findall(atom)
    if _OPENS.match(head):
        return head, ["".join(others[:-1])]
    return head, [a[1:-1] if a[0] == "{" else a for a in _atoms("".join(others))]


def _width_of_atom(atom: str) -> float:
    head, arguments = _head_and_arguments(atom)
    if not arguments:
        return _width_of_symbol(head)
    if head == r"\text":
        return _text_width(arguments[0])
    if head.startswith(r"\begin"):
        return _width_of_table(arguments[0])
    inside = max(map(latex_width, arguments))
    if head in ("^", "_"):
        return _SCRIPT_SCALE * inside + 0.05
    if head.startswith((r"\left", r"\binom")):
        return inside + 2 * (_TALL_BRACKET if _is_tall(atom) else _BRACKET)
    if head.startswith(r"\sqrt"):
        return inside + 1.1
    return inside + (0 if head == "{" else 0.4)


def _width_of_symbol(symbol: str) -> float:
    if symbol[0].isdigit():
        return _DIGIT * len(symbol)
    if _NAMED_FUNCTION.fullmatch(symbol):
        return _text_width(symbol)
    return _WIDTHS.get(symbol, _SMALL_LETTER if symbol[0].islower() else _OTHER_SYMBOL)


def _width_of_table(body: str) -> float:
    rows = [_split(_atoms(row), "&") for row in _split(_atoms(body), r"\\")]
    columns = range(max(map(len, rows)))
    return sum(1 + max(latex_width(row[k]) for row in rows if k < len(row)) for k in columns)


def _is_tall(latex: str) -> bool:
    return bool(re.search(r"\\(frac|binom|sum|prod|begin)", latex))


def _split(atoms: Sequence[str], separator: str) -> list[str]:
    parts = [""]
    for atom in atoms:
        if atom == separator:
            parts.append("")
        else:
            parts[-1] += atom
    return parts


def _summands(atoms: Sequence[str]) -> list[str]:
    """Cut before each sign or relation, and after each comma."""
    parts, previous = [""], "+"
    for atom in atoms:
        if not atom.isspace():
            if previous in (",", ";") or (atom in _SIGNS and previous not in _SIGNS):
                parts.append("")
            previous = atom
        parts[-1] += atom
    return [part.strip() for part in parts]


def _factors(atoms: Sequence[str]) -> list[str]:
    """SymPy writes a space between factors, and none between a function and its argument."""
    return [factor for factor in _split(atoms, " ") if factor]


def _product(factors: Sequence[str], room: float) -> list[Fragment]:
    parts: list[Fragment] = []
    for k, factor in enumerate(factors):
        if factor in (r"\cdot", r"\bmod"):
            continue
        before = factors[k - 1] if k else ""
        own_room = room - latex_width(r"\cdot")
        if _PREFIX.match(before):
            prefix = parts.pop()
            own = _enclosed(prefix.latex, factor, "", own_room)
            parts += [own[0]._replace(lead=prefix.lead), *own[1:]]
        elif before in (r"\cdot", r"\bmod"):
            parts += _enclosed(before, factor, "", room)
        else:
            # A fraction that is written with a slash must not seem to divide by the next factor.
            if factor.startswith(r"\frac") and latex_width(factor) > own_room:
                factor = rf"\left({factor}\right)"
            first, *others = fragments(factor, own_room)
            parts += [first._replace(lead=r"\cdot" if k else ""), *others]
    return parts


def _opened(atoms: Sequence[str], room: float) -> list[Fragment]:
    """A single factor, which is cut inside its widest part."""
    k = max(range(len(atoms)), key=lambda k: _width_of_atom(atoms[k]))
    before, after = "".join(atoms[:k]), "".join(atoms[k + 1 :])
    head, arguments = _head_and_arguments(atoms[k])
    if head == "{":
        return _enclosed(before, arguments[0], after, room)
    if head.startswith(r"\left"):
        left, right = head.removeprefix(r"\left"), _TOKEN.findall(atoms[k])[-1][len(r"\right") :]
        return _bracketed(before, arguments[0], after, room, left, right)
    if head == r"\frac":
        numerator, denominator = arguments
        return _operand(before, numerator, "", room) + _operand("/", denominator, after, room)
    if head.startswith(r"\sqrt"):
        degree = head.partition("[")[2][:-1] or "2"
        return _bracketed(before, arguments[0], f"^{{1/{degree}}}{after}", room)
    if head == "^":
        power = r"\exp" if before == "e" else before + r"\mathbin{\hat{}}"
        return _bracketed(power, arguments[0], after, room)
    if head.startswith(r"\begin"):
        brackets = (r"\{", r"\}") if "cases" in head else (".", ".")
        return _bracketed(before, _on_one_line(head, arguments[0]), after, room, *brackets)
    if head[0].isdigit() and len(atoms) == 1:
        return [*_digits(head, room)]
    if head[0].isdigit():
        return _enclosed(before, head, after, room)
    return [Fragment("".join(atoms))]


def _on_one_line(environment: str, body: str) -> str:
    """A matrix or a list of cases, with a semicolon between its rows."""
    if "array" in environment:
        body = body.partition("}")[2]  # after the alignment of the columns
    between = r"\:" if "cases" in environment else ", "
    return "; ".join(between.join(_split(_atoms(row), "&")) for row in _split(_atoms(body), r"\\"))


def _digits(number: str, room: float) -> Iterator[Fragment]:
    """A backslash at the end of a line says that the number goes on."""
    count = int(room / _DIGIT) - 2
    for start in range(0, len(number), count):
        goes_on = start + count < len(number)
        yield Fragment(number[start : start + count] + r"\backslash" * goes_on)


def _operand(before: str, latex: str, after: str, room: float) -> list[Fragment]:
    """One side of a slash."""
    if len(_split(_atoms(latex), " ")) == 1 and not latex.startswith((r"\frac", "-")):
        return _enclosed(before, latex, after, room)
    return _bracketed(before, latex, after, room)


def _bracketed(
    before: str, latex: str, after: str, room: float, left: str = "(", right: str = ")"
) -> list[Fragment]:
    size = r"\Big" if _is_tall(latex) else r"\big"
    return _enclosed(f"{before} {size}l{left}", latex, f"{size}r{right}{after}", room)


def _enclosed(before: str, latex: str, after: str, room: float) -> list[Fragment]:
    parts = fragments(latex.strip(), room - max(latex_width(before), latex_width(after)))
    if len(parts) == 1:  # then it carries both
        parts = fragments(latex.strip(), room - latex_width(before) - latex_width(after))
    parts[0] = Fragment(f"{before} {parts[0].latex}".strip())
    parts[-1] = parts[-1]._replace(latex=f"{parts[-1].latex} {after}".strip())
    return parts
