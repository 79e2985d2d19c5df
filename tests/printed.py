"""A reader of printed proofs. It evaluates each formula from its text, as a person would."""

import itertools
import re
from contextlib import suppress

import sympy as sp
from evaluation import RELATIONS, Undefined, close, holds, real, value

from sympy_sonc import InvalidInputError, parse
from sympy_sonc.display.document import Equation, as_text, latex_rows

ASSUMING = ("Case ", "Suppose that ", "without loss of generality", "Here ")
ASSERTING = (
    "to see that ",
    "enough that",
    "By the ",
    "By Taylor",
    "As ",
    "To see that ",
    "With ",
    "Use ",
    "Substitute ",
)
NONNEGATIVE = re.compile("term on the right is negative|right side is (nonnegative|positive)")


def assert_true_as_printed(certificate, points):
    """Returns how many formulas were evaluated. The points must be in the claim's domain."""
    document = certificate.explain()._document
    proof = as_text(document).partition("Proof")[2]
    assert not re.search(r"^\s*0 [>=]+ 0$|1\*0 =", proof, re.MULTILINE)
    assert sp.pretty(certificate) and sp.latex(certificate)
    assert_equality_as_printed(certificate, document, points)
    count = 0
    for point in points:
        with suppress(Undefined):
            holds(certificate._translation.statement, point)
            count += _Reader(certificate, point).check(document)
    return count


def assert_equality_as_printed(certificate, document, points):
    """Equality holds at each point named, and at others exactly as the conditions say."""
    sentences = {str(line.parts[0]): line.parts for line in document if hasattr(line, "parts")}
    listing = sentences.get("Equality holds at ") or sentences.get("So it holds at ") or []
    named = [{}] if listing else []
    for part in listing:
        if part == "; at ":
            named.append({})
        elif not isinstance(part, str):
            named[-1][part.lhs] = part.rhs
    if listing and "multiples" in listing[-1]:
        named += [{x: k * v for x, v in p.items()} for p in named for k in (2, sp.Rational(1, 3))]
    for point in named:
        assert _is_equality(certificate, point) is not False, point
        assert _is_in_domain(certificate, point) is not False, point
    if conditions := sentences.get("Equality holds exactly where "):
        symbols = sorted(sp.Tuple(certificate.expr, *certificate.given).free_symbols, key=str)
        simple = itertools.product(map(sp.S, (1, 0, 2, -1)), repeat=len(symbols))
        grid = [dict(zip(symbols, values)) for values in itertools.islice(simple, 64)]
        for point in (*points, *named, *(p for p in grid if _is_in_domain(certificate, p))):
            with suppress(Undefined):
                said = _truth_of(conditions[1:-1], point)
                assert _is_equality(certificate, point) in (said, None), (conditions, point)


def _truth_of(parts, point):
    """Python gives "and", "or" and brackets the meaning that a careful reader would."""
    parts = list(_in_pairs(parts))
    words = (p.replace(",", "") if isinstance(p, str) else str(holds(p, point)) for p in parts)
    return eval("".join(words))


def _is_equality(certificate, point):
    with suppress(Undefined):
        return close(value(certificate.expr, point), value(certificate.bound, {}))
    return None


def _is_in_domain(certificate, point):
    with suppress(Undefined):
        assumed = all(sp.check_assumptions(v, x) is not False for x, v in point.items())
        return assumed and all(holds(constraint, point) for constraint in certificate.given)
    return None  # on a boundary, to within rounding


class _Reader:
    def __init__(self, certificate, point):
        self.point, self.runs, self.statement = point, [], certificate._translation.statement
        self.names = {str(symbol): symbol for symbol in point} | {"Abs": sp.Abs}
        if certificate._translation.is_inequality:
            level = certificate.bound * (1 if ">" in self.statement.rel_op else -1)
            self.sides = {
                "LHS": self.statement.lhs,
                "RHS": sp.Add(self.statement.rhs, level, evaluate=False),
            }

    def check(self, document):
        """`skipping` is the depth from which lines rest on something that fails at the point."""
        count, skipping, words, is_reordered = 0, None, "", False
        for line in document:
            text = as_text([line])
            if isinstance(line, Equation):
                if skipping is None and self.knows(term for side in line.sides for term in side):
                    count += self.check_equation(line, text, words)
                continue
            words = " ".join(text.split())
            self.note_the_cycle(line, words)
            is_reordered |= (
                "Exchanging" in words
            )  # the order then holds for the lemmas and the claim
            is_next_part = "Now for the claim" in words and not is_reordered
            if skipping is not None and (line.depth < skipping or is_next_part):
                skipping = None
            if skipping is None:
                skipping, checked = self.check_sentence(line, words)
                count += checked
        return count

    def knows(self, parts):
        """Whether there is no variable that the proof itself has brought in."""
        symbols = sp.Tuple(*parts).free_symbols
        return all(isinstance(s, sp.Indexed) or str(s) in self.names for s in symbols)

    def note_the_cycle(self, line, words):
        if "A sum marked" in words:
            self.runs = [part for part in line.parts if isinstance(part, sp.Tuple)]

    def check_sentence(self, line, words):
        lead, count = "", 0
        for part in line.parts:
            if isinstance(part, str):
                if "Suppose instead" in part or " or " in part or "exists, because" in part:
                    return (line.depth + 1 if words.startswith("Case ") else line.depth), count
                lead = "" if part.rstrip().endswith((".", ":")) and lead != "Case " else lead
                lead = next((w for w in (*ASSUMING, *ASSERTING, "only where") if w in part), lead)
                lead = "" if part == "." else "Here " if part == " for " else lead
            elif not self.knows([part]):
                if lead in ASSUMING:
                    return (line.depth + 1 if words.startswith("Case ") else line.depth), count
            elif part.is_Relational and lead in ASSERTING:
                assert self.is_true(
                    value(part.lhs, self.point), part.rel_op, value(part.rhs, self.point)
                ), words
                count += 1
            elif part.is_Relational and lead and not holds(part, self.point):
                return (line.depth + 1 if words.startswith("Case ") else line.depth), count
        return None, count

    def check_equation(self, line, text, words):
        if "more terms" in text:
            return 0
        pieces = re.split(r" (>=|<=|!=|=|>|<) (?![^()]*\)(?<!\w\(\)))", " ".join(text.split()))
        if len(pieces) != 2 * len(line.sides) - 1:  # a relation inside a Piecewise
            sides = [sum(self.of(term) for term in side) for side in line.sides]
        else:
            sides = [self.of(self.read(side)) for side in pieces[::2]]
        for (left, right), relation in zip(itertools.pairwise(sides), line.relations):
            assert self.is_true(left, "==" if relation == "=" else relation, right), (
                text,
                self.point,
            )
        if NONNEGATIVE.search(words):
            assert all(real(self.of(term)) > -1e-40 for term in line.sides[-1]), (text, self.point)
        self.check_latex(line, sides)
        return 1

    def check_latex(self, line, sides):
        latex = " ".join(latex_rows(line)).replace(r"\quad {}", "")
        if not re.search(r"\\(text|sum|operatorname|begin|bmod|theta|lfloor|lceil|phi)", latex):
            for side, written in zip(sides, re.split(r" (?:=|>|<|\\geq|\\leq|\\neq) ", latex)):
                with suppress(InvalidInputError, Undefined):
                    assert close(value(parse(written, self.point), self.point), side), written

    def read(self, text):
        sums = {f"sum_{kind}": sp.Function(f"sum_{kind}") for kind in ("cyc", "sym")}
        exact = re.sub(r"\b\d+\.\d+\b", lambda match: f"({sp.Rational(match[0])})", text)
        return sp.parse_expr(exact, self.names | sums, evaluate=False)

    def of(self, expr):
        known = dict(self.point)
        for node in sp.postorder_traversal(expr):
            name = getattr(node, "kind_of_sum", "") or str(node.func).removeprefix("sum_")
            if name in ("cyc", "sym"):
                known[node] = sum(value(node.args[0], p) for p in self.images(name))
            elif node.is_Atom and str(node) in ("LHS", "RHS"):
                known[node] = value(self.sides[str(node)], self.point)
            elif type(node).__name__ == "Words":
                known[node] = value(sp.Rational(node.text), {})
            elif type(node).__name__ == "_InOrder":
                known[node] = sum(value(term, known) for term in node.args)
        return value(expr, known)

    def images(self, kind):
        size = len(self.runs[0])
        shifts = [[(i + k) % size for i in range(size)] for k in range(size)]
        for order in shifts if kind == "cyc" else itertools.permutations(range(size)):
            moved = {run[i]: self.point[run[j]] for run in self.runs for i, j in enumerate(order)}
            yield self.point | moved

    @staticmethod
    def is_true(left, relation, right):
        if close(left, right):
            return relation in (">=", "<=", "==") or abs(left - right) > 0
        return RELATIONS[relation](
            *(map(real, (left, right)) if relation[0] in "<>" else (left, right))
        )


def _in_pairs(parts):
    """The chain a = b = c as a = b and b = c."""
    for before, part, after in zip([None, *parts], parts, [*parts[1:], None]):
        if part == " = ":
            yield sp.Eq(before, after, evaluate=False)
        elif before == after == " = ":
            yield " and "
        elif " = " not in (before, after):
            yield part
