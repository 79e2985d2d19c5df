"""A table of signs, as it would stand on a blackboard."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import sympy as sp
from sympy.printing.pretty.stringpict import prettyForm

from ..base.trees import build
from ..checker.analysis.signs import Signs
from ..checker.evaluation import NO, enclosure
from ..checker.sequent import ABSURD, Sequent
from ..checker.terms import ONE, ZERO, Term, all_of, node, subterms
from ..checker.translation.coercion import compare, to_sympy
from ..errors import InvalidCertificateError, InvalidInputError
from ..symbolic.columns import Factored, Table
from ..symbolic.plain_numbers import written
from ..symbolic.rows import rows_of
from ..symbolic.spelling import Spelling
from ..symbolic.structure import variables_of
from .document import WIDTH, Equation, Line, Sentence, joined
from .printers import Words, text
from .statement import difference_of, terms_of

_LONGEST_LABEL = 30
_LONGEST_POINT = 8
_MOST_ROWS = 12
_SIGNS = {-1: "-", 0: "0", 1: "+", None: "||"}
_IN_CELLS = (
    "Cut the space into cylindrical cells, on each of which the polynomials keep their signs. "
    "An exact point of each cell shows that the claim holds there."
)


class Grid(sp.Basic):
    """Rows of cells, each a `Tuple`. The first row and the first column are the headings."""

    def _lines(self, printer: Any) -> list[str]:
        """Over half a line wide, so that a paragraph breaks between the rows and nowhere else."""
        rows = [[printer(cell) for cell in row] for row in self.args]
        first, *widths = (max(map(len, column)) for column in zip(*rows))
        gap = " " * max(2, -(-(WIDTH // 2 - first - sum(widths)) // len(widths)))
        return [
            f"{label:<{first}} |" + "".join(gap + c.rjust(w) for c, w in zip(cells, widths))
            for label, *cells in rows
        ]

    def _sympystr(self, printer: Any) -> str:
        """`as_text` turns each null character back into a space."""
        return " ".join(line.replace(" ", "\0") for line in self._lines(printer._print))

    def _pretty(self, printer: Any) -> Any:
        return prettyForm("\n".join(self._lines(text)))

    def _latex(self, printer: Any) -> str:
        def cell(content: sp.Basic) -> str:
            is_mark = isinstance(content, Words) and content.text in ("", *_SIGNS.values())
            return str(content.text).replace("||", r"\|") if is_mark else printer._print(content)

        head, *rows = (" & ".join(map(cell, row)) for row in self.args)
        columns, body = "c" * (len(self.args[0]) - 1), r" \\ ".join(rows)
        return rf"\begin{{array}}{{c|{columns}}} {head} \\ \hline {body} \end{{array}}"


def table_lines(sequent: Sequent, step: Signs, spelling: Spelling, depth: int) -> list[Line]:
    hypotheses = [h for h in step.hypotheses if not h.is_constant]
    if (table := _table_for(sequent, hypotheses)) is None:
        return [Sentence([_IN_CELLS], depth)]
    is_whole = sequent.context.is_whole(table.x)
    writer = _Writer(sequent, hypotheses, table, spelling)
    grid = writer.grid()
    where = "No column meets all the conditions"
    if sequent.conclusion is not ABSURD and writer.allowed:
        where = "The claim holds in every column"
        is_limited = is_whole or len(writer.allowed) < len(writer.columns)
        where += " that meets the conditions" * is_limited
    verdict = f"{where}{' and has an integer' if is_whole else ''}."
    if len(grid.args) > _MOST_ROWS or len(grid._lines(text)[0]) > WIDTH - 2 * depth - 4:
        lead = f"Tabulate the signs at the {len(table.points)} real roots, and between them."
        return [Sentence([lead, " ", verdict], depth)]
    equations = [Equation(sides, ["="] * (len(sides) - 1), depth) for sides in writer.definitions]
    lines: list[Line] = [Sentence(["Write"], depth), *equations] if equations else []
    lead = "The signs, at the real roots and between them, are"
    lead = lead if table.points else "There is no real root, so the signs never change:"
    return [
        *lines,
        Sentence([lead], depth),
        Sentence([grid], depth + 2),
        Sentence([*writer.legend(), verdict], depth),
    ]


def _table_for(sequent: Sequent, hypotheses: Sequence[Term]) -> Table | None:
    """Return None unless one table, in one variable, shows the claim."""
    claim, domain = sequent.conclusion, all_of(*hypotheses)
    if len(variables := variables_of(all_of(claim, domain))) == 1:
        [x] = variables
        with suppress(InvalidCertificateError, InvalidInputError):
            table = Table(x, rows_of(all_of(domain, claim), x), sequent.context.is_whole(x))
            return table if table.shows(hypotheses, claim) else None
    return None


class _Writer:
    """It leaves out the columns beyond the domain, and the rows that only bound the variable."""

    def __init__(
        self, sequent: Sequent, hypotheses: Sequence[Term], table: Table, spelling: Spelling
    ) -> None:
        self._table, self._spelling, self._x = table, spelling, table.x
        self._taken = {str(s) for s in spelling.symbols(sequent.conclusion, *sequent.hypotheses)}
        self._named_points: list[tuple[sp.Symbol, Term]] = []
        self.definitions: list[list[list[sp.Expr]]] = []
        domain, last = all_of(*hypotheses), 2 * len(table.points)
        self.allowed = [k for k in range(last + 1) if table.truth(domain, k) != NO]
        bounds = all_of(*filter(self._is_a_bound, hypotheses))
        within = [k for k in range(last + 1) if table.truth(bounds, k) != NO] or [0, last]
        # An end of the domain is shown, even if it is open.
        first = within[0] - (within[0] % 2 == 0 and within[0] > 0)
        self.columns = range(first, within[-1] + 1 + (within[-1] % 2 == 0 and within[-1] < last))
        claimed = set(subterms([sequent.conclusion]))
        rows = [Factored(*row) for row in table.rows.items() if not row[0].is_constant]
        rows = [r for r in rows if r.comparison in claimed or not self._is_a_bound(r.comparison)]
        self._rows = list({row.factors: row for row in rows}.values())

    def grid(self) -> Grid:
        table = self._table
        points = [self._point(table.points[k // 2]) if k % 2 else Words("") for k in self.columns]
        for k, far in ((0, -sp.oo), (-1, sp.oo)):
            points[k] = points[k] if self.columns[k] % 2 else far
        signs: dict[sp.Expr, Sequence[int | None]] = {}
        for row in self._rows:
            factors = [f for f, _ in row.factors if not f.is_constant]
            for f in factors if len(factors) > 1 and len(self._rows) <= len(factors) else ():
                if len(text(label := self._expr(f))) <= _LONGEST_LABEL:
                    signs[label] = [table.sign_of_factor(f, k) for k in self.columns]
            own = [table.sign_of_row(row.comparison, k) for k in self.columns]
            if row.comparison.args[0] is ZERO:  # for f < 0, a reader expects the signs of f
                row, own = _turned_round(row), [sign and -sign for sign in own]
            signs[self._label(row)] = own
        labels = {
            text(label): label for label in signs
        }.values()  # one row for those that look alike
        body = (sp.Tuple(label, *(Words(_SIGNS[s]) for s in signs[label])) for label in labels)
        return Grid(sp.Tuple(self._spelling.expr(self._x), *points), *body)

    def legend(self) -> list[Any]:
        points = [point for _, point in self._named_points]
        said = []
        for name, point in self._named_points:
            exact = written(point)
            if exact.has(sp.CRootOf) or len(text(exact)) > _LONGEST_LABEL:
                said.append([name, " is about ", _approximately(point, points)])
            else:
                said.append([compare(name, "==", exact)])
        return ["Above, ", *joined(said, ", "), ". "] if said else []

    def _is_a_bound(self, formula: Term) -> bool:
        return self._x in formula.args and any(side.is_constant for side in formula.args)

    def _point(self, point: Term) -> sp.Expr:
        if len(text(exact := written(point))) <= _LONGEST_POINT:
            return exact
        self._named_points.append((self._new_name("r"), point))
        return self._named_points[-1][0]

    def _label(self, row: Factored) -> sp.Expr:
        """The difference of the sides, or a name for it if that is long or is to be factored."""
        gap = difference_of(*(terms_of(self._spelling.expr(s)) for s in row.comparison.args))
        whole, product = build(sp.Add, *gap), self._product(row)
        is_factored = sum(abs(k) for f, k in row.factors if not f.is_constant) > 1
        is_news = is_factored and sorted(text(product)) != sorted(text(whole))
        if not is_news and len(text(whole)) <= _LONGEST_LABEL:
            return whole
        name = self._new_name("p")
        self.definitions.append([[name], gap, [product]] if is_news else [[name], gap])
        return name

    def _product(self, row: Factored) -> sp.Expr:
        powers = [(self._expr(f), sp.Integer(k)) for f, k in row.factors]
        return build(sp.Mul, *(f if k == 1 else build(sp.Pow, f, k) for f, k in powers))

    def _expr(self, factor: Term) -> sp.Expr:
        if factor.head == "+" and factor.args[0] is self._x and factor.args[1].is_constant:
            return self._spelling.expr(self._x) + written(factor.args[1])
        return written(factor) if factor.is_constant else self._spelling.expr(factor)

    def _new_name(self, letter: str) -> sp.Symbol:
        names = (f"{letter}{k}" for k in range(1, len(self._taken) + 2))
        self._taken.add(name := next(name for name in names if name not in self._taken))
        return sp.Symbol(name, real=True)


def _turned_round(row: Factored) -> Factored:
    (first, power), *others = row.factors or [(ONE, 1)]
    factors = [(-first, power), *others] if first.head == "number" else [(-ONE, 1), *row.factors]
    comparison = node(row.comparison.head, *row.comparison.args[::-1])
    return Factored(comparison, tuple(pair for pair in factors if pair[0] is not ONE))


def _approximately(point: Term, points: Sequence[Term]) -> sp.Float:
    """With enough digits to tell it from the others."""
    values = {other: to_sympy(enclosure(other, bits=512)[0]) for other in points}
    for digits in (4, 8, 16, 32, 64):
        if len({str(sp.Float(value, digits)) for value in values.values()}) == len(values):
            break
    return sp.Float(values[point], digits)
