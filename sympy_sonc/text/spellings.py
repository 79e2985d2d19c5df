"""The marks and words of plain text, Unicode, LaTeX, Python, Mathematica and MATLAB."""

import unicodedata

MINUS_SIGNS = "−–—‐‑‒﹣"

# Each spelling, with the kind of token that it is.
MARKS = {
    **{mark: mark for mark in [*"-+*/^_!()<>|√⌊⌋⌈⌉∑∏∞,;.'", "<=", ">=", "==", "!="]},
    **dict.fromkeys(["**", ".^"], "^"),
    **dict.fromkeys([*"×·⋅∙∗", ".*", r"\cdot", r"\times", r"\ast"], "*"),
    **dict.fromkeys([*"÷⁄∕", "./", r"\div"], "/"),
    **dict.fromkeys(MINUS_SIGNS, "-"),
    **dict.fromkeys([*"≥⩾≧", r"\ge", r"\geq", r"\geqq", r"\geqslant"], ">="),
    **dict.fromkeys([*"≤⩽≦", r"\le", r"\leq", r"\leqq", r"\leqslant"], "<="),
    **dict.fromkeys(["≠", "~=", r"\ne", r"\neq"], "!="),
    **{"=": "==", r"\gt": ">", r"\lt": "<", "′": "'", r"\infty": "∞"},
    **dict.fromkeys(["[", "{", r"\{"], "("),
    **dict.fromkeys(["]", "}", r"\}"], ")"),
    **dict.fromkeys([r"\vert", "∣"], "|"),
    **{r"\lvert": "|(", r"\rvert": ")|"},
    **{r"\lfloor": "⌊", r"\rfloor": "⌋", r"\lceil": "⌈", r"\rceil": "⌉"},
    **{r"\sqrt": "√", r"\sum": "∑", r"\prod": "∏"},
    **dict.fromkeys([r"\frac", r"\dfrac", r"\tfrac", r"\cfrac"], "frac"),
    **dict.fromkeys([r"\binom", r"\dbinom", r"\tbinom"], "binom"),
    **dict.fromkeys(["and", "&&", "&", "∧", r"\land", r"\wedge"], "and"),
    **dict.fromkeys(["or", "∨", r"\lor", r"\vee"], "or"),
    **dict.fromkeys(["not", "~", "¬", r"\neg", r"\lnot"], "not"),
    **dict.fromkeys(["implies", "=>", "==>", "->", *"⇒⟹→"], "=>"),
    **dict.fromkeys([r"\implies", r"\Rightarrow", r"\Longrightarrow"], "=>"),
    **dict.fromkeys(["in", "∈", r"\in"], "in"),
    **dict.fromkeys(["∀", r"\forall"], "all"),
    **dict.fromkeys([":", r"\colon"], "then"),
}

# The prose that is read, as a pattern for each kind of token. Its first letter may be a capital.
_PROPERTY = r"(?:non-?)?(?:positive|negative)|non-?zero|reals?|integers?"
_NO_OPERATOR = r"(?!\s*(?:[+*/^<>=]|-\s))"  # before one, a word is a symbol
PHRASES = {
    "all": r"(?:holds )?for (?:all|any|every|each)",
    "if": r"(?:holds )?(?:for|if|when|whenever)|let"
    r"|(?:given|provided|assuming|assume|suppose)(?: that)?",
    "with": r"with|where|such that|subject to|satisfying|s\.t\.",
    "then": r"(?:then )?(?:we have|(?:prove|show) (?:that|the (?:following )?inequality))"
    rf"|(?:(?:then )?(?:prove|show)|that){_NO_OPERATOR}|then",
    "property": rf"(?:(?:be|is|are) (?:an? )?)?(?:{_PROPERTY})(?: (?:{_PROPERTY}|numbers?))*",
}

# The names of Greek letters. Unicode spells lambda without its b.
GREEK = {
    (name if letter.islower() else name.capitalize()): letter
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
    for name in [unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")]
}
GREEK |= {"varepsilon": "ϵ", "vartheta": "ϑ", "varrho": "ϱ", "varphi": "ϕ", "ell": "ℓ"}

# Word processors set letters in italics, and East Asian keyboards give wide forms.
PLAIN_FORMS = {
    code: unicodedata.normalize("NFKC", chr(code))
    for code in (
        ord("ℎ"),
        *range(0x1D434, 0x1D468),
        *range(0x1D6FC, 0x1D715),
        *range(0xFF01, 0xFF5F),
    )
}

REMEDIES = {
    "\ufffd": "the text is not in UTF-8 or UTF-16; save it as UTF-8",
    **dict.fromkeys(
        ["%", r"\bmod", r"\mod"], "for a remainder write mod(a, b); # starts a comment"
    ),
    **dict.fromkeys(["…", "⋯", r"\dots", r"\ldots", r"\cdots"], r"write each term, or a \sum"),
    **dict.fromkeys([*"±∓", r"\pm", r"\mp"], "write a claim for each sign"),
    **dict.fromkeys([*"⇔⟺", r"\iff", r"\Leftrightarrow"], "write each direction with =>"),
    **dict.fromkeys(["∃", r"\exists"], "a claim is about all values of its symbols"),
    **dict.fromkeys(["°", r"\circ"], "write angles in radians"),
    r"\over": r"write \frac{a}{b}",
    r"\choose": r"write \binom{n}{k}",
    r"\begin": "write Piecewise((a, condition), (b, True)), or a matrix as [[a, b], [b, c]]",
}
