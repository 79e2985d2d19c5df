"""Letters written together: one name, or a product.

In plain text they are a name, except for the likes of x_1x_2. In LaTeX each letter is a symbol of
its own, but pasted LaTeX has prose in it too, and "holds" is not a product of five symbols.
"""

import re
import string
from collections.abc import Collection, Iterator
from itertools import pairwise

from .functions import is_function, unbracketed_call
from .spellings import GREEK
from .tokens import OPERAND_STARTS, Gap, Token, syntax_error

_PIECE = re.compile(r"[^\W\d_](?:_?[0-9]+|_[^\W\d_]|_\{+\w+\}+)?")
_NUMBERED = re.compile(r"(?:[^\W\d_]_[0-9]+){2,}")
_SHORT_WORDS = ("as", "at", "by", "is", "it", "no", "of", "on", "so", "to", "we")


def pieces_of(name: str) -> list[str]:
    """Split a name into letters with their subscripts, or give [] if it is not made of such."""
    pieces = _PIECE.findall(name)
    return pieces if "".join(pieces) == name else []


def split_products(text: str, tokens: list[Token], declared: Collection[str]) -> Iterator[Token]:
    """Yield the tokens, with one for each factor where a name is a product."""
    runs = {token: pieces_of(token.text) for token in tokens if _may_be_product(token, declared)}
    # A letter is surely a symbol if it also stands alone, or in a pair.
    seen = {token.text for token in tokens}.union(declared)
    pairs = [t for t, u in pairwise(tokens) if t in runs and len(t.text) == 2 and not _is_apart(u)]
    seen.update(*(token.text for token in pairs))
    for place, token in enumerate(tokens):
        if token.kind != "name" or token.text in declared:
            yield token
            continue
        factors = runs.get(token, [token.text])
        if token in runs and (not factors or _may_be_word(factors, tokens[place + 1], seen)):
            raise syntax_error(
                text,
                token.position,
                f"{token.text} could be a word or a product; put spaces between factors, write "
                rf"\mathrm{{{token.text}}} for one name, or remove it",
            )
        for factor in factors:
            yield token._replace(text=_without_braces(factor))
            token = token._replace(position=token.position + len(factor), gap=Gap.NONE)


def _without_braces(name: str) -> str:
    return name.replace("{", "").replace("}", "")


def _may_be_product(token: Token, declared: Collection[str]) -> bool:
    name = _without_braces(token.text)
    if token.kind != "name" or len(name) == 1 or name in declared:
        return False
    if token.markup != "latex":
        return bool(_NUMBERED.fullmatch(name))
    is_call = is_function(name) and (len(name) > 2 or name in ("ln", "Re", "Im"))
    return not (is_call or unbracketed_call(name) or name.partition("_")[0] in GREEK)


def _may_be_word(factors: list[str], following: Token, seen: set[str]) -> bool:
    """Tell whether letters that LaTeX would multiply may be prose."""
    name, letters = "".join(factors), [factor for factor in factors if len(factor) == 1]
    if name.lower() in _SHORT_WORDS:
        return _is_apart(following)
    if seen.issuperset(letters):
        return False
    if re.search(r"_[^\W\d_]{2,}$", name):  # as in x_max
        return True
    run = "".join(letters).lower()
    is_like_a_word = bool(re.search("[aeiou]", run)) and run not in string.ascii_lowercase
    return is_like_a_word and (len(run) > 2 or (len(name) == 2 and _is_apart(following)))


def _is_apart(token: Token) -> bool:
    """Tell whether a factor follows as it would follow a word: after a space."""
    return token.gap == Gap.SPACE and token.kind in OPERAND_STARTS
