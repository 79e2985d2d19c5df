"""Forty classical inequalities, all true, and what becomes of each.

    python benchmarks/classical.py

The symbols a, b, c, d are positive, and the others real.
"""

import time

import sympy as sp

from sympy_sonc import NoCertificateError, certify_sonc, parse

TRIANGLE = ["a + b > c", "b + c > a", "c + a > b"]
INEQUALITIES = [
    ("AM-GM, two terms", "(a + b)/2 >= sqrt(a b)", []),
    ("AM-GM, four terms", "(a + b + c + d)/4 >= (a b c d)^(1/4)", []),
    ("GM-HM", "(a b c)^(1/3) >= 3/(1/a + 1/b + 1/c)", []),
    ("AM-HM", "(a + b + c + d)(1/a + 1/b + 1/c + 1/d) >= 16", []),
    ("QM-AM", "3(x^2 + y^2 + z^2) >= (x + y + z)^2", []),
    ("Power mean", "(a^3 + b^3 + c^3)/3 >= ((a + b + c)/3)^3", []),
    ("Young", "a^3/3 + (2/3) b^(3/2) >= a b", []),
    ("Bernoulli", "(1 + x)^5 >= 1 + 5x", ["x >= -1"]),
    ("Cauchy-Schwarz", "(x^2 + y^2 + z^2)(u^2 + v^2 + w^2) >= (x u + y v + z w)^2", []),
    ("Titu's lemma", "x^2/a + y^2/b >= (x + y)^2/(a + b)", []),
    ("Hoelder", "(a^3 + 1)(b^3 + 1)(c^3 + 1) >= (a b c + 1)^3", []),
    ("Huygens", "(1 + a)(1 + b)(1 + c) >= (1 + (a b c)^(1/3))^3", []),
    ("Triangle inequality", "|x| + |y| >= |x + y|", []),
    (
        "Chebyshev's sum",
        "3(x u + y v + z w) >= (x + y + z)(u + v + w)",
        ["x >= y >= z", "u >= v >= w"],
    ),
    ("Rearrangement", "a^3 + b^3 + c^3 >= a^2 b + b^2 c + c^2 a", []),
    ("Muirhead", "a^4 b + a b^4 >= a^3 b^2 + a^2 b^3", []),
    ("Newton", "(x y + y z + z x)^2 >= 3 x y z (x + y + z)", []),
    ("Maclaurin", "(a b + b c + c a)^3 >= 27 (a b c)^2", []),
    ("Cesaro", "(a + b)(b + c)(c + a) >= 8 a b c", []),
    ("Eight ninths", "9(a + b)(b + c)(c + a) >= 8(a + b + c)(a b + b c + c a)", []),
    ("Nesbitt", "a/(b + c) + b/(c + a) + c/(a + b) >= 3/2", []),
    ("Shapiro, four terms", "a/(b + c) + b/(c + d) + c/(d + a) + d/(a + b) >= 2", []),
    ("Schur, degree 3", "a(a - b)(a - c) + b(b - c)(b - a) + c(c - a)(c - b) >= 0", []),
    ("Schur, degree 4", "a^2(a - b)(a - c) + b^2(b - c)(b - a) + c^2(c - a)(c - b) >= 0", []),
    ("Padoa", "a b c >= (a + b - c)(b + c - a)(c + a - b)", TRIANGLE),
    (
        "Weitzenboeck, squared",
        "(a^2 + b^2 + c^2)^2 >= 3(a + b + c)(a + b - c)(b + c - a)(c + a - b)",
        TRIANGLE,
    ),
    ("IMO 1983", "a^2 b (a - b) + b^2 c (b - c) + c^2 a (c - a) >= 0", TRIANGLE),
    ("IMO 1984", "a b + b c + c a - 2 a b c <= 7/27", ["a + b + c = 1"]),
    ("IMO 1995", "1/(a^3 (b + c)) + 1/(b^3 (c + a)) + 1/(c^3 (a + b)) >= 3/2", ["a b c = 1"]),
    ("IMO 2000", "(a - 1 + 1/b)(b - 1 + 1/c)(c - 1 + 1/a) <= 1", ["a b c = 1"]),
    (
        "USAMO 1997",
        "1/(a^3 + b^3 + a b c) + 1/(b^3 + c^3 + a b c) + 1/(c^3 + a^3 + a b c) <= 1/(a b c)",
        [],
    ),
    ("Iran 1996", "(a b + b c + c a)(1/(a + b)^2 + 1/(b + c)^2 + 1/(c + a)^2) >= 9/4", []),
    ("Vasile Cirtoaje", "(x^2 + y^2 + z^2)^2 >= 3(x^3 y + y^3 z + z^3 x)", []),
    (
        "Weierstrass's product",
        "(1 - a)(1 - b)(1 - c) >= 1 - a - b - c",
        ["a <= 1", "b <= 1", "c <= 1"],
    ),
    ("Kantorovich", "(a + 4b)(a + b/4) <= 25/16", ["a + b = 1"]),
    ("Convexity of exp", "(exp(x) + exp(y))/2 >= exp((x + y)/2)", []),
    ("Motzkin", "x^4 y^2 + x^2 y^4 + z^6 >= 3 x^2 y^2 z^2", []),
    ("Choi-Lam", "x^2 y^2 + y^2 z^2 + z^2 x^2 + w^4 >= 4 x y z w", []),
    (
        "Robinson",
        "x^6 + y^6 + z^6 + 3 x^2 y^2 z^2 >= x^4 (y^2 + z^2) + y^4 (z^2 + x^2) + z^4 (x^2 + y^2)",
        [],
    ),
    ("Horn's form", "(a + b + c + d + x)^2 >= 4(a b + b c + c d + d x + x a)", ["x >= 0"]),
]


def main() -> None:
    positive, proved = sp.symbols("a b c d", positive=True), 0
    for name, claim, given in INEQUALITIES:
        start = time.perf_counter()
        try:
            steps = certify_sonc(
                parse(claim, positive), given=[parse(g, positive) for g in given], time_limit=15
            ).steps
            outcome, proved = "proved: " + (", ".join(dict.fromkeys(steps)) or "plain"), proved + 1
        except NoCertificateError as error:
            outcome = f"undecided: {error.reason}"
        print(f"{name:24}{time.perf_counter() - start:6.2f} s  {outcome}", flush=True)
    print(f"{proved} of {len(INEQUALITIES)} proved")


if __name__ == "__main__":
    main()
