"""Characters to tokens."""

import re
import unicodedata
from collections.abc import Container
from functools import cache

from ..base.budget import tick
from ..errors import InvalidInputError
from .functions import is_function
from .spellings import GREEK, MARKS, PHRASES, PLAIN_FORMS, REMEDIES
from .tokens import NUMBER, Gap, Token, syntax_error

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"
_LOWERED = "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"
_FRACTIONS = "¼-¾⅐-⅞"
_LETTER = rf"[^\W\d_{_RAISED}{_LOWERED}{_FRACTIONS}ℝℤℕℯπ]"
_WORD = rf"(?:{_LETTER}|(?<![\w}}])_(?![{{(]))(?:{_LETTER}|[0-9]|_(?![{{(\\]))*"
_FONT = r"\\(?:operatorname|mathrm|mathit|text|textrm|textit|mbox)\s*"
_SUBSCRIPT = rf"_(?:\{{\s*(?:{_FONT}\{{\w+\}}|\\?\w+)\s*\}}|{_FONT}\{{\w+\}}|\\[A-Za-z]+)"
_DISPLAYS = "equation|align|aligned|gather|gathered|multline|split|displaymath|eqnarray"
_BREAK = (
    r"\n|\$|\\\\(?:\s*&)?|\\[()\[\]]|\\(?:q?quad|hfill)(?![A-Za-z])|\\hspace\{[^{}]*\}"
    rf"|\\(?:begin|end)\{{(?:{_DISPLAYS})\*?\}}|\\(?:tag\*?|label)\{{[^{{}}]*\}}|\\eqno"
)
_SPACE = (
    r"[\s\u200b\ufeff\u2061\u2062]|#[^\n]*|\\[,;:! ]"
    r"|\\(?:left|right|[bB]igg?[lr]?|(?:display|text)style|limits|nonumber|notag)(?![A-Za-z])"
)
_NAMES = ("name", "greek", "lowered", "log")  # the rules that find one
_IS_LATEX = re.compile(r"^[^#\n]*(?:\\[A-Za-z(\[]|\$)", re.MULTILINE)


def tokenize(text: str, declared: Container[str]) -> list[Token]:
    """Split the text into tokens, the last of which is "end"."""
    scanner = _Scanner(text, declared)
    scanner.scan(text.translate(PLAIN_FORMS), "latex" if _IS_LATEX.search(text) else "")
    return [*scanner.tokens, Token("end", "the end", len(text.rstrip()))]


@cache
def _pattern(is_latex: bool) -> re.Pattern[str]:
    """Compile the pattern of a token. The first alternative that matches is taken."""
    marks = sorted((mark for mark in MARKS if not mark[-1].isalpha()), key=len, reverse=True)
    # In plain text, x^a_1 has the exponent a_1, and & joins statements.
    exponent = r"\^(?:\{[^{}]*\}|[0-9]+" + ("|[A-Za-z])" if is_latex else ")")
    alignment = r"|~(?!=|\s*\()|&(?=\s*(?:[<>=]|\\[lg]e))|(?<=[<>=])\s*&" if is_latex else ""
    phrases = {
        kind: rf"(?=[A-Za-z][a-z.])(?i:{phrase})(?!\w)".replace(" ", r"\s+")
        for kind, phrase in PHRASES.items()
    }
    rules = {
        "bar": r"\\(?P<side>left|right|[bB]igg?[lr])\s*(?:\||\\[lr]?vert(?![A-Za-z]))",
        "break": _BREAK,
        "space": _SPACE + alignment,
        "number": NUMBER,
        **phrases,
        "or": r"(?<=[\w)\]}|]\s)\|\|(?=\s\S)",
        "set": r"(?:\\mathbb\s*(?:\{[RZN]\}|[RZN])|[ℝℤℕ])"
        r"(?P<part>[_^](?:\+|\{\s*(?:\+|(?:>|\\geq?)\s*0)\s*\})|[⁺₊])?",
        "euler": r"\\mathrm\s*\{e\}|ℯ|(?:math|np|numpy)\.e\b|(?:sp|sympy)\.E\b",
        # NumPy's sinc is another function than SymPy's.
        "module": r"(?:math|sp|sympy)\.(?=[A-Za-z])|(?:np|numpy)\.(?=[a-z])(?!sinc)",
        "font": rf"{_FONT}\{{(?P<inner>[^{{}}]*)\}}(?P<after>{_SUBSCRIPT}|_[^\W_])?",
        "scripts": rf"(?P<base>(?:\\?{_LETTER}+|[∑∏])(?:\\limits)?)(?P<up>{exponent})"
        r"(?P<down>_(?:\{[^{}]*\}|\w))",
        "lowered": rf"(?P<stem>{_LETTER}+)(?P<low>[{_LOWERED}]+)",
        "raised": rf"[{_RAISED}]+",
        "fraction": rf"[{_FRACTIONS}]",
        "root": "[∛∜]",
        "greek": rf"(?:\\(?:{'|'.join(GREEK)})(?![A-Za-z])|π)(?:{_SUBSCRIPT}|_[0-9]+|_{_LETTER})?",
        "command": r"\\[A-Za-z]+",
        "log": rf"log(?=_(?:[0-9{{(]|{_LETTER}(?:\s+\w|\s*\()))",
        "name": rf"{_WORD}(?:{_SUBSCRIPT})?",
        "mark": "|".join(map(re.escape, marks)),
    }
    return re.compile("|".join(f"(?P<{name}>{rule})" for name, rule in rules.items()))


class _Scanner:
    """The tokens that are found so far, and the gap after the last."""

    def __init__(self, text: str, declared: Container[str]) -> None:
        self.text, self.declared = text, declared
        self.tokens: list[Token] = []
        self.gap = Gap.NONE

    def scan(self, piece: str, markup: str, place: int | None = None) -> None:
        """Add the tokens of `piece`: the whole text, or another spelling of what is at `place`."""
        pattern, start = _pattern(markup == "latex"), 0
        while start < len(piece):
            tick()
            position = start if place is None else place
            if (match := pattern.match(piece, start)) is None:
                raise self.not_read(piece[start], position)
            rule, word, start = match.lastgroup or "", match[0], match.end()
            if rule in ("space", "break"):
                is_wide = word == "\t" or (word.isspace() and piece[start : start + 1] == word)
                gap = Gap.BREAK if rule == "break" else Gap.WIDE if is_wide else Gap.SPACE
                self.gap = max(self.gap, gap)
            elif rule == "font":
                own = "text" if re.match(r"\\(text|mbox)", word) else "command"
                self.scan(match["inner"] + (match["after"] or ""), own, position)
            elif (other := _respelled(rule, match)) is not None:
                self.scan(other, markup, position)
            else:
                self.tokens.append(self.token(rule, match, position, markup))
                self.gap = Gap.NONE

    def token(self, rule: str, match: re.Match[str], position: int, markup: str) -> Token:
        word = match[0]
        if word in self.declared or (rule in _NAMES and word not in MARKS):
            # Braces stay round a subscript, to show `letters.py` where that ends.
            name = re.sub(r"_\\(\w+)$", r"_{\1}", re.sub(rf"{_FONT}|\s", "", word))
            name = _plain(name) if rule == "lowered" else name.replace("\\", "")
            return Token("name", name, position, self.gap, "command" if rule == "greek" else markup)
        if rule == "euler":
            return Token("name", "ℯ", position, self.gap)
        if rule == "bar":
            opens = match["side"] == "left" or match["side"].endswith("l")
            return Token("|(" if opens else ")|", "|", position, self.gap)
        if rule == "set":
            return Token("set", self.properties(match, position), position, self.gap)
        if word == "~" and markup == "latex":
            raise syntax_error(self.text, position, r"~ is ambiguous here; write a space, or \neg")
        if word in MARKS:
            return Token(MARKS[word], word, position, self.gap)
        if rule != "command":
            return Token(rule, " ".join(word.split()), position, self.gap)
        if not is_function(word[1:]) or word in REMEDIES:
            raise self.not_read(word, position)
        return Token("name", word[1:], position, self.gap, "command")

    def properties(self, match: re.Match[str], position: int) -> str:
        """Put a set of numbers in words, such as "positive real"."""
        letter, part = re.findall("[RZN]", _plain(match[0]))[0], match["part"] or ""
        is_positive = ">" in part or part == "⁺" or (part[:1] == "^" and "+" in part)
        sign = "positive" if is_positive else "nonnegative" if "ge" in part else ""
        if not sign and (part or letter == "N"):
            problem = "authors differ on whether this set has 0; write, say, integer n >= 1"
            raise syntax_error(self.text, position, problem)
        return f"{sign} {'real' if letter == 'R' else 'integer'}".strip()

    def not_read(self, word: str, position: int) -> InvalidInputError:
        is_command = len(word) > 1
        problem = f"the LaTeX command {word} is not read" if is_command else f"unexpected {word!a}"
        remedy = REMEDIES.get(word, "remove it, or say the same with plain operators")
        return syntax_error(self.text, position, f"{problem}; {remedy}")


def _respelled(rule: str, match: re.Match[str]) -> str | None:
    """Give the match in a spelling that the grammar has, or None if it is in one."""
    if rule == "module":
        return ""
    if rule == "scripts":
        return match["base"] + match["down"] + match["up"]
    if rule == "raised":
        return f"^{{{_plain(match[0])}}}"
    if rule == "lowered" and (match["stem"] == "log" or not match["low"].isdigit()):
        return f"{match['stem']}_{{{_plain(match['low'])}}}"
    if rule == "fraction":
        return r"\frac{{{}}}{{{}}}".format(*_plain(match[0]).split("⁄"))
    if rule == "root":
        return "√[3]" if match[0] == "∛" else "√[4]"
    return None


def _plain(characters: str) -> str:
    return unicodedata.normalize("NFKC", characters)
