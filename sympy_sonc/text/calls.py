"""A name with its arguments or its subscript."""

from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction

from ..base.trees import build
from ..symbolic.numbers import enclose, is_constant
from .forms import FORMS, special_form
from .functions import ARITIES, HEADS, IMPLIED_ARGUMENTS, is_elementary, is_function, needs_brackets
from .juxtaposition import starts_factor, unknown_function
from .names import CONSTANTS, is_word
from .reader import Reader
from .tokens import OPERAND_STARTS, Token, decimal, inside_bracket


def read_name(reader: Reader, token: Token) -> Any:
    """Read what a name starts: a symbol, a constant, an entry or a call."""
    name, known = token.text, reader.names.known(token.text)
    if not reader.in_scope.get(name, True):
        problem = f"{name} stands outside its sum or product; put all that it governs in brackets"
        raise reader.error(token, problem)
    if isinstance(known, sp.IndexedBase):
        return _entry(reader, token, known)
    if isinstance(known, UndefinedFunction):
        return _function_value(reader, token, known)
    if known is not None:
        return known
    if name in FORMS and reader.next.kind == "(":
        return special_form(reader, token)
    if _is_call(reader, token):
        return _call(reader, token._replace(text="Gamma") if name == "Γ" else token)
    if name in CONSTANTS:
        return CONSTANTS[name]
    if entry := reader.names.entry(name):
        return _subscripted(reader, token, *entry)
    if reader.next.kind == "(" and is_word(token) and name not in reader.names.operands:
        raise unknown_function(reader, token)
    return reader.build_at(token, reader.names.symbol, token)


def apply_function(reader: Reader, token: Token, name: str, items: list[Any]) -> sp.Expr:
    """Build the value of the function of this name, after counting its arguments."""
    head = HEADS[name]
    arguments = [reader.as_expression(token, item) for item in items]
    arity = range(1, 2) if name in IMPLIED_ARGUMENTS else ARITIES.get(head, range(1, 2))
    if len(arguments) not in arity:
        counts = (
            "two or more" if len(arity) > 2 else " or ".join(("one", "two")[k - 1] for k in arity)
        )
        raise reader.error(token, f"{name} takes {counts} argument{'s' * (arity[-1] > 1)}")
    if name in IMPLIED_ARGUMENTS:
        arguments.append(IMPLIED_ARGUMENTS[name])
    if head is sp.exp:
        return reader.raise_to(token, sp.E, arguments[0])
    if head is sp.Pow:
        return reader.raise_to(token, *arguments)
    value = reader.build_at(token, build, head, *arguments)
    if value.func is not head or not is_constant(value):  # Max(2, 2) is 2 at once
        return value
    reader.build_at(token, enclose, value, 64)
    return value.func(*arguments)


def _is_call(reader: Reader, token: Token) -> bool:
    """Tell whether the name is a function here, and not a symbol."""
    name = "Gamma" if token.text == "Γ" else token.text
    if name == "gamma":  # the letter, unless it is written as a program would call the function
        is_call = token.markup != "command" and reader.next.kind == "(" and not reader.next.gap
        if is_call and name in reader.names.operands:
            raise reader.error(
                token, "gamma is also a symbol here; write gamma*(...) or Gamma(...)"
            )
        return is_call
    if not is_function(name):
        return False
    if is_elementary(name) or (token.markup == "command" and name != "Gamma"):
        return True
    following = _after_exponent(reader)
    if needs_brackets(name):
        return following.kind == "("
    return following.kind in (*OPERAND_STARTS, "|")


def _after_exponent(reader: Reader) -> Token:
    """Find the token after the exponent of a name, as in sec^2 x."""
    if reader.next.kind != "^":
        return reader.next
    is_bracket = reader.peek(1).kind == "("
    last = inside_bracket(reader.tokens, reader.index + 1)[1] if is_bracket else reader.index + 1
    return reader.peek(last + 1 - reader.index)


def _call(reader: Reader, token: Token) -> sp.Expr:
    """Read a function's base, power and arguments, as in log_2^3 x."""
    name, base, power = token.text.lower(), [], sp.S.One
    if name == "log" and reader.skip("_"):
        base = [_logarithm_base(reader)]
    if reader.skip("^"):
        power = reader.multiply(token, [*reader.sign(), reader.atom()])
        if not (power.is_Integer and power > 0):
            raise reader.error(
                token, f"a power of {token.text} is ambiguous; put it after the argument"
            )
    if reader.next.kind == "(":
        name, arguments = _bracketed_arguments(reader, token)
    else:
        arguments = [_bare_argument(reader, token)]
    return reader.raise_to(token, apply_function(reader, token, name, [*arguments, *base]), power)


def _logarithm_base(reader: Reader) -> Any:
    """Read the base of a logarithm, where e can only be Euler's number."""
    for spelling in (["e"], ["{", "e", "}"]):
        found = [reader.peek(k).text for k in range(len(spelling))]
        if found == spelling and "e" not in reader.names.declared:
            reader.index += len(spelling)
            return sp.E
    return reader.atom()


def _bracketed_arguments(reader: Reader, token: Token) -> tuple[str, list[Any]]:
    """Read the arguments, and give the function's name with them in SymPy's order."""
    name, opening, first = token.text.lower(), reader.take(), reader.next
    arguments = reader.bracketed_items(opening)
    # Braces are not printed, so \sin{x}^2 shows as sin x^2.
    is_hidden = opening.text == "{" and first.kind != "(" and name != "sqrt"
    if is_hidden and (reader.next.kind == "^" or reader.next.text == "{"):
        raise reader.error(token, f"write the argument of {token.text} in round brackets")
    if HEADS[name] in (sp.Max, sp.Min) and len(arguments) == 1 and isinstance(arguments[0], list):
        return name, arguments[0]
    if token.text in ("Log", "ArcTan") and opening.text == "[" and len(arguments) == 2:
        return name.replace("arctan", "atan2"), arguments[::-1]  # Mathematica's order
    return name, arguments


def _bare_argument(reader: Reader, function: Token) -> sp.Expr:
    """Read an argument without brackets, as in cos 2x. It must be plain where it ends."""

    def goes_on() -> bool:
        return starts_factor(reader) and not is_function(reader.next.text)

    if reader.next.kind in (*OPERAND_STARTS, "|") and not needs_brackets(function.text):
        factors = [reader.as_expression(function, reader.power())]
        while factors[-1].is_number and goes_on() and reader.next.kind == "name":
            factors.append(reader.as_expression(function, reader.power()))
        may_be_coefficient = factors[-1].is_number and reader.next.text == "*"
        if not (goes_on() or reader.next.kind == "/" or may_be_coefficient):
            return reader.multiply(function, factors)
    raise reader.error(function, f"write the argument of {function.text} in brackets")


def _entry(reader: Reader, token: Token, base: sp.IndexedBase) -> sp.Expr:
    """Read the indices of an entry such as A[i] or a_{n+1}."""
    reader.skip("_")
    return reader.build_at(token, base.__getitem__, tuple(_arguments(reader, token, "index")))


def _subscripted(
    reader: Reader, token: Token, base: sp.IndexedBase, digits: str, letters: str
) -> sp.Expr:
    """Build an entry whose subscript is part of its name, as in a_1, a_n or a_{2n}."""
    if len(letters) > 1 or not digits + letters:
        raise reader.error(token, "this subscript is ambiguous; write a_{i,j} or a_{i*j}")
    factors = [reader.build_at(token, decimal, digits or "1")]
    if letters:
        factors.append(read_name(reader, token._replace(text=letters)))
    return reader.build_at(token, base.__getitem__, reader.multiply(token, factors))


def _function_value(reader: Reader, token: Token, head: UndefinedFunction) -> sp.Expr:
    """Read a value f(t) of an unknown function, or a derivative f''(t)."""
    primes = 0
    while reader.skip("'"):
        primes += 1
    arguments = _arguments(reader, token, "argument")
    if not primes:
        return head(*arguments)
    if len(arguments) > 1 or not arguments[0].is_Symbol:
        raise reader.error(token, "a derivative is written f'(t), for a symbol t")
    return sp.Derivative(head(*arguments), (arguments[0], primes))


def _arguments(reader: Reader, token: Token, what: str) -> list[sp.Expr]:
    if reader.next.kind != "(":
        raise reader.error(token, f"{token.text} needs its {what}, in brackets")
    return [reader.as_expression(token, item) for item in reader.bracketed_items(reader.take())]
