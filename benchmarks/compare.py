"""This package and sageopt side by side, on one thread.

    python benchmarks/compare.py --folder FOLDER --out RESULTS
    python benchmarks/compare.py --generated --out RESULTS

Writes results.csv, table.md and times.png. Our time runs from the SymPy expression to the verified
certificate; sageopt's, from its arrays to its float, in the faster form that succeeds.
"""

import argparse
import csv
import math
from pathlib import Path

import measure
import report

# A generator of sympy_sonc.examples, and its arguments.
GENERATED = [
    *(("standard_simplex", n, d, t) for n, d, t in [(4, 20, 30), (10, 30, 100), (30, 50, 100)]),
    *(("general_simplex", n, d, t) for n, d, t in [(4, 40, 20), (8, 60, 30), (8, 60, 100)]),
    *(("arbitrary_polytope", 10, 30, t, t - max(15, t // 5)) for t in (30, 100, 200, 300)),
]


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    inputs = parser.add_mutually_exclusive_group(required=True)
    inputs.add_argument("--folder", type=Path, help="of .txt and .csv polynomials")
    inputs.add_argument("--generated", action="store_true", help="use the seeded generators")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the results")
    parser.add_argument("--glob", default="*", help="only files with such names")
    parser.add_argument("--without-paper", action="store_true", help="skip the paper's slow cover")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--peer-seconds", type=float, default=300, help="for each form of sageopt")
    args = parser.parse_args()
    if args.generated:
        sources = [(*sizes, args.seed) for sizes in GENERATED]
    else:
        sources = [p for p in sorted(args.folder.glob(args.glob)) if p.suffix in (".txt", ".csv")]
    if not sources:
        parser.error("no .txt or .csv file was found")
    args.out.mkdir(parents=True, exist_ok=True)
    rows = []
    for source in sources:
        row = measure.isolated(measure.ours, source)
        if not args.without_paper:
            row |= measure.isolated(measure.paper, source)
        row |= peer(source, row.get("bound"), args.peer_seconds)
        rows.append(row)
        print(report.line(row), flush=True)
        with open(args.out / "results.csv", "w", newline="") as file:
            writer = csv.DictWriter(file, list({key: None for row in rows for key in row}))
            writer.writeheader()
            writer.writerows(rows)
    table = report.table(rows)
    (args.out / "table.md").write_text(table)
    report.plot(rows, args.out / "times.png")
    print(table)


def peer(source, bound, seconds):
    """The faster of sageopt's forms that succeeds. The second is stopped once it has lost."""
    best = {}
    for form in ("dual", "primal"):
        limit = min(seconds, best.get("peer_seconds", math.inf))
        result = measure.isolated(measure.sageopt, source, form, limit)
        if result.get("peer_seconds", math.inf) < limit:
            best = result
    if best and bound is not None:
        best["peer_difference"] = (best["peer_bound"] - bound) / max(1, abs(bound))
    return best


if __name__ == "__main__":
    main()
