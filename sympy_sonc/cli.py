"""The command `sympy-sonc`."""

from __future__ import annotations

import argparse
import io
import json
import os
import re
import sys
from collections.abc import Sequence
from typing import Any

import sympy as sp

from . import __version__
from .api import certify_sonc, sonc_lower_bound
from .certificate import Certificate
from .errors import DisprovedError, InvalidInputError, NoCertificateError, SoncError, UnboundedError
from .files import read_bytes
from .limits import MAX_FILE_BYTES
from .reading.coercion import abbreviate
from .text import parse
from .text.source import read_data

PROVED, FALSE, BAD_INPUT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130
_STATUS = {
    DisprovedError: ("false", FALSE),
    UnboundedError: ("unbounded", FALSE),
    NoCertificateError: ("undecided", UNDECIDED),
}
_ASSUMPTIONS = ("positive", "nonnegative", "negative", "nonpositive", "integer")
_EPILOG = """\
examples:
  sympy-sonc prove "x^4 y^2 + x^2 y^4 + 1 >= 3 x^2 y^2"
  sympy-sonc prove "a b c <= 1" --positive a,b,c --given "a + b + c = 3"
  sympy-sonc bound polynomial.txt --save proof.json
  sympy-sonc verify proof.json

exit codes:
  0 proved   1 false or unbounded   2 bad input or certificate   3 undecided
  With several inputs, the first of 2, 1, 3 and 0 that occurs."""


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    # Otherwise argparse would take "-x^2+1" for an option.
    words = [
        f" {w}" if re.match(r"-(?!-|h$|$)", w) else w
        for w in (sys.argv[1:] if argv is None else argv)
    ]
    args, more = parser.parse_known_args(words)
    if unknown := [word for word in more if word.startswith("--")]:
        parser.error(f"unknown option {unknown[0]}")
    inputs = [source.strip() for source in args.inputs + more] or ["-"]
    if getattr(args, "save", None) and len(inputs) > 1:
        parser.error("--save takes one input; for several, use --format json")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        codes = [_answer(source, args, len(inputs) > 1) for source in inputs]
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return next(code for code in (BAD_INPUT, FALSE, UNDECIDED, PROVED) if code in codes)


def _answer(source: str, args: argparse.Namespace, several: bool) -> int:
    label = source if source.isprintable() else ascii(source)
    if several and args.format != "json":
        print(f"% {label}" if args.format == "latex" else f"== {label}", flush=True)
    try:
        certificate = _certificate(source, args, several)
        print(_shown(certificate, args), flush=True)
        if getattr(args, "save", None):
            certificate.save(args.save)
    except BrokenPipeError:
        raise
    except (SoncError, OSError) as error:
        status, code = _STATUS.get(type(error), ("error", BAD_INPUT))
        if args.format == "json":
            print(
                json.dumps(
                    {"input": source, "status": status, "message": str(error), **_details(error)}
                )
            )
        elif code == BAD_INPUT:
            print(f"sympy-sonc: {f'{label}: ' * several}{error}", file=sys.stderr)
        else:
            print("% " * (args.format == "latex") + f"{status.capitalize()}: {error}")
        return code
    return PROVED


def _certificate(source: str, args: argparse.Namespace, several: bool) -> Certificate:
    data = None
    if source == "-":
        data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    elif (
        args.command == "verify" or os.path.exists(source) or re.search(r"\.[A-Za-z]{2,4}$", source)
    ):
        data = read_bytes(source)
    if args.command == "verify":
        return Certificate.from_json(data or b"")
    symbols = _declared(args)
    read = {"symbols": symbols, "positive": args.all_positive}
    expr = parse(source, **read) if data is None else read_data(data, **read)
    if isinstance(expr, tuple):
        raise InvalidInputError("give one inequality at a time, not a chain")
    given = [parse(text, **read) for text in args.given]
    if not several and (unused := set(symbols) - sp.Tuple(expr, *given).free_symbols):
        raise InvalidInputError(
            f"{ascii(min(s.name for s in unused))} is declared, but does not occur"
        )
    names = (
        "solver",
        "form",
        "split_signs",
        "multiplier_degree",
        "time_limit",
        "tolerance",
        "progress",
    )
    options = {name: value for name in names if (value := getattr(args, name, None)) is not None}
    if "tolerance" in options:
        options["tolerance"] = parse(options["tolerance"])
    return (certify_sonc if args.command == "prove" else sonc_lower_bound)(
        expr, given=given, **options
    )


def _declared(args: argparse.Namespace) -> list[sp.Symbol]:
    facts: dict[str, dict[str, bool]] = {}
    for assumption in _ASSUMPTIONS:
        for name in " ".join(getattr(args, assumption)).replace(",", " ").split():
            facts.setdefault(name, {})[assumption] = True
    for own in facts.values():
        if args.all_positive and own.keys() == {"integer"}:
            own["positive"] = True
    try:
        return [sp.Symbol(name, **own) for name, own in facts.items()]
    except ValueError:
        raise InvalidInputError(
            "a symbol is given assumptions that contradict each other"
        ) from None


def _shown(certificate: Certificate, args: argparse.Namespace) -> str:
    if args.format == "json":
        return certificate.to_json().rstrip()
    if args.explain:
        explanation = certificate.explain()
        return explanation.latex(standalone=True) if args.format == "latex" else str(explanation)
    return f"\\[ {sp.latex(certificate)} \\]" if args.format == "latex" else str(certificate)


def _details(error: Exception) -> dict[str, Any]:
    details: dict[str, Any] = {}
    for name in ("point", "value", "curve", "parameter", "reason", "best"):
        value = getattr(error, name, None)
        if isinstance(value, dict):
            details[name] = {str(symbol): str(x) for symbol, x in value.items()}
        elif value is not None:
            details[name] = abbreviate(value, MAX_FILE_BYTES)
    return details


def _parser() -> argparse.ArgumentParser:
    style: dict[str, Any] = {
        "epilog": _EPILOG,
        "formatter_class": argparse.RawDescriptionHelpFormatter,
    }
    parser = argparse.ArgumentParser(
        "sympy-sonc",
        description="Prove inequalities exactly, as sums of binomial squares.",
        **style,
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in (
        ("prove", "prove an inequality, or that an expression is nonnegative"),
        ("bound", "prove the best lower bound of an expression"),
        ("verify", "check saved certificates, with no solver"),
    ):
        command = commands.add_parser(name, help=summary, description=summary, **style)
        add = command.add_argument
        what = (
            "a certificate file"
            if name == "verify"
            else "a formula, or a file with a formula or a table"
        )
        add("inputs", nargs="*", metavar="INPUT", help=f"{what}; - or nothing reads standard input")
        add(
            "--format",
            choices=("text", "latex", "json"),
            default="text",
            help="json gives one line for each input",
        )
        add("--explain", action="store_true", help="write the proof out for a student")
        if name == "verify":
            continue
        add(
            "--given",
            action="append",
            default=[],
            metavar="CONSTRAINT",
            help='such as "0 <= x <= 1"; may be repeated',
        )
        for assumption in _ASSUMPTIONS:
            add(
                f"--{assumption}",
                action="append",
                default=[],
                metavar="X,Y",
                help=f"these symbols are {assumption}",
            )
        add(
            "--all-positive",
            action="store_true",
            help="every symbol not declared otherwise is positive",
        )
        add("--save", metavar="FILE", help="also write the certificate, as JSON")
        add("--solver", choices=("auto", "socp", "circuit"), help="default: auto")
        add(
            "--form",
            choices=("abs", "real"),
            help="squares in |x| (default), or with real odd roots",
        )
        add(
            "--split-signs",
            action=argparse.BooleanOptionalAction,
            help="treat each orthant on its own",
        )
        add("--multiplier-degree", type=int, metavar="K", help="the highest degree of multiplier")
        add(
            "--time-limit",
            type=float,
            metavar="SECONDS",
            help="for each input; default: 60 to prove, none to bound",
        )
        add("--progress", action="store_true", help="show a progress bar")
        if name == "bound":
            add(
                "--tolerance",
                metavar="T",
                help="how far below the optimum the bound may be; default: 1e-7",
            )
    return parser
