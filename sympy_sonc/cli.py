"""The command `sympy-sonc`."""

import argparse
import io
import json
import os
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from . import __version__
from .api.certificate import Certificate
from .api.certify import certify_sonc, sonc_lower_bound
from .api.optimum import Optimum, certified_maximum, certified_minimum
from .api.options import checking_within
from .api.parameters import Parameters, find_parameters
from .api.solution import Solution, certified_solution
from .base.files import read_bytes
from .base.limits import MAX_FILE_BYTES
from .base.messages import abbreviate
from .checker.translation.coercion import flattened, nodes_of
from .errors import DisprovedError, InvalidInputError, NoCertificateError, SoncError, UnboundedError
from .text import parse
from .text.formula import parse_claim, parse_together
from .text.names import Names
from .text.source import table_or_formula

PROVED, FALSE, BAD_INPUT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130
_STATUS = {
    DisprovedError: ("false", FALSE),
    UnboundedError: ("unbounded", FALSE),
    NoCertificateError: ("undecided", UNDECIDED),
}
_ASSUMPTIONS = ("positive", "nonnegative", "negative", "nonpositive", "integer", "real", "complex")
_FUNCTIONS: dict[str, Callable[..., Certificate | Optimum]] = {
    "prove": certify_sonc,
    "bound": sonc_lower_bound,
    "minimize": certified_minimum,
    "maximize": certified_maximum,
}
_QUESTIONS = ("solve", "find")
_OPTIONS = ("solver", "form", "cone", "split_signs", "multiplier_degree", "tolerance", "progress")
_DEFAULT_SECONDS = 60
_MOST_CHARACTERS_SHOWN = 1000
_FILE_NAME = re.compile(r"[^<>=^*]*\.[A-Za-z]{2,4}")  # but x < math.pi is a formula
_EPILOG = """\
examples:
  sympy-sonc prove "x^4 y^2 + x^2 y^4 + 1 >= 3 x^2 y^2"
  sympy-sonc prove "a b c <= 1" --positive a,b,c --given "a + b + c = 3"
  sympy-sonc prove "x + 1/x >= 2 for all x > 0"
  sympy-sonc bound polynomial.txt --save proof.json
  sympy-sonc maximize "3x + 4y" --given "x^2 + y^2 = 1"
  sympy-sonc solve "x^2 + k x + 4 > 0" --for k
  sympy-sonc find "|x^2 - A - B x| <= C for 0 <= x <= 1" --for A,B,C --minimize C
  sympy-sonc verify proof.json

exit codes:
  0 proved   1 false or unbounded   2 bad input or certificate   3 undecided,
  or an answer that did not meet its tolerance.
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
    if args.format == "coq" and len(inputs) > 1:
        parser.error("--format coq takes one input")
    if args.format == "coq" and args.command == "solve":
        parser.error("--format coq writes one proof, and a solution set has several; use json")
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
        result = _result(source, args, several)
        if isinstance(result, Solution | Parameters):
            return _print_values(result, source, args)
        print(_shown(result, source, args), flush=True)
        certificate = result.certificate if isinstance(result, Optimum) else result
        if getattr(args, "save", None) and certificate is not None:
            certificate.save(args.save)
    except BrokenPipeError:
        raise
    except (SoncError, OSError) as error:
        status, code = _STATUS.get(type(error), ("error", BAD_INPUT))
        if args.format == "json":
            details = {"input": source, "status": status, "message": str(error), **_details(error)}
            print(json.dumps(details | _as_read(error, MAX_FILE_BYTES)))
        elif code == BAD_INPUT:
            print(f"sympy-sonc: {f'{label}: ' if several else ''}{error}", file=sys.stderr)
        else:
            message = re.sub(r"^the (claim|optimum|input) is (false:|undecided,) ", "", str(error))
            lead = "% " if args.format == "latex" else ""
            mark = "," if message.startswith("because") else ":"
            out = sys.stderr if args.format == "coq" else sys.stdout  # Coq must not read this
            print(f"{lead}{status.capitalize()}{mark} {message}", file=out)
            if shown := _as_read(error, _MOST_CHARACTERS_SHOWN):
                given = f", given {'; '.join(shown['given'])}" if shown["given"] else ""
                print(f"{lead}Read as: {shown['claim']}{given}", file=out)
        return code
    return UNDECIDED if isinstance(result, Optimum) and not result.converged else PROVED


def _result(
    source: str, args: argparse.Namespace, several: bool
) -> Certificate | Optimum | Solution | Parameters:
    data = None
    if source == "-":
        data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    elif args.command == "verify" or os.path.exists(source) or _FILE_NAME.fullmatch(source):
        data = read_bytes(source)
    if args.command == "verify":
        return Certificate.from_json(data or b"", time_limit=args.time_limit)
    options = {name: value for name in _OPTIONS if (value := getattr(args, name, None)) is not None}
    if "tolerance" in options:
        options["tolerance"] = parse(options["tolerance"])
    names = Names(_declared(args), args.all_positive)
    with checking_within(args.time_limit):  # the one limit covers reading the text too
        content = source if data is None else table_or_formula(data, names)
        if isinstance(content, str):
            claim, given = parse_claim(content, args.given, names)
        else:
            claim, given = content, parse_together(args.given, names)
        if not several:
            _refuse_unused(names, [claim, given])
        if args.command not in ("prove", "bound"):  # the other answers say that something fails
            names.variables.update(_listed(getattr(args, "unknowns", [])))
            _refuse_doubt(names.doubt_about_constants())
        try:
            if args.command in _QUESTIONS:
                return _values(claim, given, names, args, options)
            return _FUNCTIONS[args.command](claim, given=given, time_limit=None, **options)
        except (DisprovedError, UnboundedError, NoCertificateError) as error:
            if not isinstance(error, NoCertificateError):
                _refuse_doubt(names.doubt())
            vars(error)["as_read"] = claim, given
            raise


def _refuse_doubt(doubt: str | None) -> None:
    if doubt:
        raise InvalidInputError(f"{doubt}, or declare it with --real") from None


def _listed(options: list[str]) -> list[str]:
    """The names in an option that may be repeated, and may hold several."""
    return " ".join(options).replace(",", " ").split()


def _values(
    claim: Any, given: Any, names: Names, args: argparse.Namespace, options: dict[str, Any]
) -> Solution | Parameters:
    """Of the unknowns that --for names. A claim with one symbol needs no --for."""
    trees = [tree for tree in [claim, *flattened(given)] if isinstance(tree, sp.Basic)]
    symbols = {s.name: s for s in nodes_of(*trees) if isinstance(s, sp.Symbol)}
    wanted = _listed(args.unknowns) or [*symbols] * (len(symbols) == 1)
    if missing := [name for name in wanted if name not in symbols]:
        raise InvalidInputError(f"the unknown {ascii(missing[0])} does not occur in the claim")
    if not wanted or (args.command == "solve" and len(wanted) > 1):
        how_many = "one unknown" if args.command == "solve" else "the unknowns"
        raise InvalidInputError(f"name {how_many} with --for")
    unknowns, options = [symbols[name] for name in wanted], options | {"time_limit": None}
    if args.command == "solve":
        return certified_solution(claim, *unknowns, given=given, **options)
    for aim in ("maximize", "minimize"):
        if (text := getattr(args, aim)) is not None:
            [options[aim]] = parse_together([text], names)
    return find_parameters(claim, unknowns, given=given, **options)


def _print_values(result: Solution | Parameters, source: str, args: argparse.Namespace) -> int:
    certificates = result.certificates if isinstance(result, Solution) else (result.certificate,)
    if args.format == "json":
        status = "solution" if isinstance(result, Solution) else "parameters"
        details = {"input": source, "status": status, **_details(result)}
        saved = [json.loads(certificate.to_json()) for certificate in certificates]
        print(json.dumps(details | {"converged": result.converged, "certificates": saved}))
    elif args.format == "coq":
        print(certificates[0].to_coq(), end="")
    else:
        for part in (result, *certificates * args.explain):
            print(f"\\[ {sp.latex(part)} \\]" if args.format == "latex" else part)
    if getattr(args, "save", None):
        certificates[0].save(args.save)
    sys.stdout.flush()
    return PROVED if result.converged else UNDECIDED


def _declared(args: argparse.Namespace) -> list[Any]:
    def named(option: str) -> list[str]:
        return _listed(getattr(args, option))

    facts: dict[str, dict[str, bool]] = {name: {} for name in named("function") + named("indexed")}
    for assumption in _ASSUMPTIONS:
        for name in named(assumption):
            facts.setdefault(name, {})[assumption] = True
    kinds = dict.fromkeys(named("function"), sp.Function)
    kinds |= dict.fromkeys(named("indexed"), sp.IndexedBase)
    for own in facts.values():
        if args.all_positive and own.keys() <= {"integer"}:
            own["positive"] = True
    try:
        return [kinds.get(name, sp.Symbol)(name, **own) for name, own in facts.items()]
    except ValueError:
        raise InvalidInputError(
            "a symbol is given assumptions that contradict each other"
        ) from None


def _refuse_unused(names: Names, parsed: Any) -> None:
    """A declaration with no effect is most likely a slip."""
    if names.declared:
        trees = [
            tree
            for item in parsed
            for tree in ([item] if isinstance(item, sp.Basic) else flattened(item))
        ]
        used = {str(getattr(node, "name", "")) for node in nodes_of(*trees)}
        if unused := names.declared.keys() - used:
            raise InvalidInputError(f"{ascii(min(unused))} is declared, but does not occur")


def _shown(result: Certificate | Optimum, source: str, args: argparse.Namespace) -> str:
    certificate = result.certificate if isinstance(result, Optimum) else result
    if args.format == "json":
        if isinstance(result, Certificate):
            return result.to_json().rstrip()
        saved = None if certificate is None else json.loads(certificate.to_json())
        details = {"input": source, "status": "optimum", **_details(result)}
        return json.dumps(details | {"converged": result.converged, "certificate": saved})
    if args.format == "coq":
        if certificate is None:
            raise InvalidInputError("no bound was proved, so there is nothing to write for Coq")
        return certificate.to_coq().rstrip()
    brief = f"\\[ {sp.latex(result)} \\]" if args.format == "latex" else str(result)
    if not args.explain or certificate is None:
        return brief
    if args.format == "latex":
        return certificate.explain().latex(standalone=True)
    return (
        f"{brief}\n{certificate.explain()}" if result is not certificate else str(result.explain())
    )


def _as_read(error: Exception, width: int) -> dict[str, Any]:
    """A proof states its claim. Any other outcome must too, or a slip would pass for a verdict."""
    if not hasattr(error, "as_read"):
        return {}
    claim, given = error.as_read
    constraints = [abbreviate(constraint, width) for constraint in flattened(given)]
    return {"claim": abbreviate(claim, width), "given": constraints}


def _details(outcome: Exception | Optimum | Solution | Parameters) -> dict[str, Any]:
    details: dict[str, Any] = {}
    members = ("lower", "upper", "point", "value", "curve", "parameter", "reason", "best")
    for name in (*members, "inner", "outer", "values"):
        value = getattr(outcome, name, None)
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
        description="Prove inequalities exactly.",
        **style,
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in (
        ("prove", "prove an inequality, or that an expression is nonnegative"),
        ("bound", "prove the best lower bound that circuits give an expression"),
        ("minimize", "enclose the true minimum, between a proof and a point"),
        ("maximize", "enclose the true maximum, between a point and a proof"),
        ("solve", "the values of one unknown for which a claim holds, and no others"),
        ("find", "values of unknown coefficients with which a claim holds"),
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
            choices=("text", "latex", "json", "coq"),
            default="text",
            help="json gives one line for each input; coq gives a file for coqc",
        )
        add("--explain", action="store_true", help="write the proof out for a student")
        seconds = None if name in ("bound", "verify") else _DEFAULT_SECONDS
        add(
            "--time-limit",
            type=float,
            default=seconds,
            metavar="SECONDS",
            help=f"for each input; default: {seconds or 'none'}",
        )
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
        for option, what in (
            ("function", "functions, as in f(t)"),
            ("indexed", "indexed, as in A[i]"),
        ):
            add(f"--{option}", action="append", default=[], metavar="F,G", help=f"these are {what}")
        add(
            "--all-positive",
            action="store_true",
            help="every symbol not declared otherwise is positive",
        )
        if name != "solve":
            add("--save", metavar="FILE", help="also write the certificate, as JSON")
        if name in _QUESTIONS:
            what = "the unknown" if name == "solve" else "the unknowns, as in A,B"
            add("--for", dest="unknowns", action="append", default=[], metavar="NAME", help=what)
        for aim in ("maximize", "minimize") if name == "find" else ():
            add(f"--{aim}", metavar="AIM", help="an expression that is linear in the unknowns")
        add("--progress", action="store_true", help="show a progress bar")
        if name == "prove":
            add("--cone", choices=("auto", "sonc"), help="sonc keeps to circuits; default: auto")
        else:
            tolerance = "1e-7" if name == "bound" else "1e-9"
            what = "an end" if name == "solve" else "the optimum"
            add("--tolerance", metavar="T", help=f"how far off {what}; default: {tolerance}")
        if name in ("minimize", "maximize", *_QUESTIONS):
            continue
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
    return parser
