"""What each name in a text stands for, and which names may have been meant otherwise."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction

from ..checker.translation.units import is_quantity
from ..errors import InvalidInputError
from .functions import is_function, unbracketed_call
from .letters import pieces_of
from .spellings import GREEK
from .tokens import OPERAND_STARTS, RELATIONS, Token, ends_operand, inside_bracket

CONSTANTS = {"pi": sp.pi, "π": sp.pi, "ℯ": sp.E, "True": sp.true, "False": sp.false}
INFINITIES = ("inf", "infinity", "oo", "∞")
SERIES = {"Sum": sp.Sum, "Product": sp.Product}

# One of these shows that a text has units. The others might as well be symbols, unless two occur.
_PLAIN_UNITS = re.compile(
    r"(?:kilo|centi|milli|micro|nano)?(?:meter|gram|liter)s?|joule|watt|newton|pascal|kelvin|ampere"
)
_OTHER_UNITS = re.compile(
    r"(?:second|millisecond|minute|hour|day|mile|yard|pound)s?|inch|foot|feet"
)
_SUBSCRIPTED = re.compile(r"([^\W\d_]+)(?:_|(?=[0-9]))([0-9]*)([^\W\d_]*)")
_WORDS_LIKE_CALLS = ("cost", "expr", "sink", "tank")


class Names:
    """The table of the names in one claim and its constraints."""

    def __init__(self, declared: Iterable[Any], positive: bool) -> None:
        listed = [declared] if isinstance(declared, sp.Basic | type) else list(declared)
        kinds = sp.Symbol | sp.IndexedBase | UndefinedFunction
        if not all(isinstance(thing, kinds) or is_quantity(thing) for thing in listed):
            raise InvalidInputError(
                "`symbols` must hold SymPy symbols, functions, indexed bases or units", declared
            )
        self.declared: dict[str, Any] = {str(thing.name): thing for thing in listed}
        self.symbols: dict[str, sp.Symbol] = {}  # the others, as they are met
        self.implied: dict[str, Any] = {}  # what a text shows a name to be, by how it is used
        self.counts: Counter[str] = Counter()
        self.operands = set(self.declared)  # names that stand somewhere as only a value can
        self.indices: set[str] = set()  # of sums and products
        self.variables: set[str] = set()  # names that a text gives a range, as in "for e > 0"
        self._assumptions = {"positive": True} if positive else {}
        self._spellings = {_spelled_out(name): name for name in self.declared}

    def __getitem__(self, name: str) -> Any:
        if (known := self.known(name)) is not None:
            return known
        if name not in self.symbols:
            # An index takes the values of its range, positive or not.
            assumptions = {} if name in self.indices else self._assumptions
            self.symbols[name] = sp.Symbol(name, **assumptions)
        return self.symbols[name]

    def known(self, name: str) -> Any:
        """Give what the name is declared or shown to be, or None."""
        return self.declared.get(name, self.implied.get(name))

    def symbol(self, token: Token) -> sp.Symbol:
        """Give the symbol of this name. Raise ValueError if the name may be something else."""
        name = token.text
        if name in self.symbols:
            return self.symbols[name]
        pieces, call = pieces_of(name), unbracketed_call(name)
        if name.lower() in (*INFINITIES, "nan", "zoo"):
            raise ValueError(f"{name} is not a finite number")
        if len(pieces) > 1 and all(map(self._occurs, pieces[:-1] if name[-1] == "e" else pieces)):
            raise ValueError(f"{name} is ambiguous; write {'*'.join(pieces)}, or rename it")
        if call and (name not in _WORDS_LIKE_CALLS or self._occurs(name[-1])):
            other = f" or {name}(x)" if is_function(name) else ""
            raise ValueError(f"{name} is ambiguous; write {call}{other}, or declare it as a symbol")
        if is_word(token) and name not in self.operands:
            raise ValueError(
                f"the word {name} is not understood; put * between it and other factors if it is "
                "a symbol, and start a title or a comment with #"
            )
        if (other := self._spellings.setdefault(_spelled_out(name), name)) != name:
            raise ValueError(
                f"{name} and {other} may be one symbol; spell them alike, or rename one"
            )
        return self[name]

    def _occurs(self, name: str) -> bool:
        return name in self.counts or name in self.declared

    def entry(self, name: str) -> tuple[sp.IndexedBase, str, str] | None:
        """Split a name such as a_2n into its sequence, its digits and its letters, if it can be."""
        match = _SUBSCRIPTED.fullmatch(name)
        if match and len(match[3]) < 3 and isinstance(base := self.known(match[1]), sp.IndexedBase):
            return base, match[2], match[3]
        return None

    def learn_from(self, tokens: Sequence[Token]) -> None:
        """Learn from a text which names are values, indices, units, functions or sequences."""
        places = [k for k, token in enumerate(tokens) if token.kind == "name"]
        self.counts.update(tokens[k].text for k in places)
        self.operands.update(tokens[k].text for k in places if _is_operand(tokens, k))
        self.indices.update(tokens[k].text for k in _index_places(tokens))
        words = {tokens[k].text for k in places} - self.declared.keys()
        units = {word for word in words if _PLAIN_UNITS.fullmatch(word)}
        others = {word for word in words if _OTHER_UNITS.fullmatch(word)}
        if units or len(others) > 1:
            from sympy.physics import units as known

            self.implied |= {w: getattr(known, w) for w in units | others if hasattr(known, w)}
        for word in words:
            base, _, subscript = word.partition("_")
            if len(subscript) < 3 and self.indices.intersection(subscript):
                self.implied[base] = sp.IndexedBase(base, **self._assumptions)
        for k in places:
            if tokens[k].text in words:
                self._learn_from_use(tokens, k)

    def _learn_from_use(self, tokens: Sequence[Token], k: int) -> None:
        """Note what the tokens around the name at place k show it to be."""
        name, after = tokens[k].text, tokens[k + 1]
        is_derived = tokens[max(k - 2, 0)].text in ("Derivative", "diff") and after.kind == "("
        if is_function(name) or name in SERIES:
            if after.text == "[" and name[0].isupper():  # the text is Mathematica's
                self.implied |= {"Pi": sp.pi, "E": sp.E}
            elif after.kind == "_" and name in GREEK:
                self.implied[name] = sp.IndexedBase(name, **self._assumptions)
        elif after.kind == "'" or is_derived:
            self.implied[name] = sp.Function(name)
        elif after.kind == "_" or _has_index(tokens, k, name in self.operands):
            self.implied[name] = sp.IndexedBase(name, **self._assumptions)
        elif name in ("e", "E") and after.kind == "^" and _has_name(tokens, k + 2):
            self.implied[name] = sp.E

    def doubt(self) -> str | None:
        """Say why a name might not be the symbol that it was read as, or give None.

        A proof holds whatever a symbol stands for, so this matters only to the other verdicts.
        """
        for name in self.symbols:
            pieces = re.findall(r"\D\d*", name)
            others = [other for other in (*self.symbols, *self.declared) if other != name]
            near = {p for other in others if len(other) <= 4 for p in re.findall(r"\D\d*", other)}
            if 1 < len(pieces) <= 4 and name[0].isalpha() and "_" not in name and near & {*pieces}:
                return f"{name} was read as one symbol; write {'*'.join(pieces)} for a product"
            if call := unbracketed_call(name.lower()):
                return f"{name} was read as a symbol; write {call} for the function"
        return self.doubt_about_constants()

    def doubt_about_constants(self) -> str | None:
        """Say why a symbol might be meant as a constant. Beside d, an e is only the next letter."""
        for name in sorted(self.symbols.keys() - self.variables - self.indices):
            if name in ("Pi", "PI") or (name == "e" and not self._occurs("d")):
                constant = "exp(1)" if name == "e" else "pi"
                return f"{name} was read as a symbol; write {constant} for the constant"
        return None


def is_word(token: Token) -> bool:
    """Tell whether a name could be prose. In a script without capitals, one character can be."""
    name = token.text
    if token.markup == "command" or not name.isalpha() or name in GREEK or re.search("[Α-ω]", name):
        return False
    return len(name) > 1 or unicodedata.category(name) == "Lo"


def _spelled_out(name: str) -> str:
    """Give one spelling for x_1 and x1, and one for alpha and α."""
    base, _, subscript = name.partition("_")
    return GREEK.get(base, base) + (subscript if subscript.isdigit() else name[len(base) :])


def _is_operand(tokens: Sequence[Token], k: int) -> bool:
    """Tell whether the name at place k can only be a value.

    A name before a bracket could be a function, and a word beside a factor could be prose.
    """
    before, token, after = tokens[k - 1], tokens[k], tokens[k + 1]
    if after.kind in ("(", "^") or not is_word(token):
        return after.kind != "("
    if after.kind in OPERAND_STARTS or (after.kind == "|" and after.gap):
        return False
    if not token.gap or not (ends_operand(before) or before.kind == "|"):
        return True
    # "2 rate + 1" has a coefficient, but "x >= 2 always" and "0 else -x" have prose.
    is_minus = after.kind == "-" and bool(tokens[k + 2].gap)
    return before.kind == "number" and (is_minus or after.kind in (*"+*/)", *RELATIONS))


def _index_places(tokens: Sequence[Token]) -> Iterable[int]:
    """Yield the place of each index, such as the k in \\sum_{k=1}^n or Sum(..., (k, 1, n))."""
    for k, token in enumerate(tokens[:-2]):
        if token.kind == "_" and [t.kind for t in tokens[k + 1 : k + 4]] == ["(", "name", "=="]:
            yield k + 2
        elif token.text in SERIES and tokens[k + 1].kind == "(":
            for place in inside_bracket(tokens, k + 1)[0]:
                if [t.kind for t in tokens[place : place + 3]] == [",", "(", "name"]:
                    yield place + 2


def _has_index(tokens: Sequence[Token], k: int, is_operand: bool) -> bool:
    """Tell whether an index follows, as in A[i + 1]. Other square brackets may hold a factor."""
    name, after = tokens[k].text, tokens[k + 1]
    if after.text != "[" or after.gap or name in CONSTANTS or not (len(name) < 3 or name.islower()):
        return False
    kinds = [token.kind for token in tokens[k + 2 : k + 6]]
    is_shifted = kinds[1:] in (["+", "number", ")"], ["-", "number", ")"])
    return kinds[1:2] in ([")"], [","]) or (is_shifted and not is_operand)


def _has_name(tokens: Sequence[Token], start: int) -> bool:
    """Tell whether the exponent that starts here is more than a number."""
    while tokens[start].kind in ("+", "-"):
        start += 1
    if tokens[start].kind in ("number", "end"):
        return False
    end = inside_bracket(tokens, start)[1] if tokens[start].kind == "(" else start + 8
    return any(token.kind == "name" for token in tokens[start:end])
