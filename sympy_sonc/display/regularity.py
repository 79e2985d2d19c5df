"""The words for what a claim takes for granted of its unknown functions."""

from ..checker.translation.expressions import Translator

_TIMES = {1: "", 2: "twice "}


def regularity_in_words(claim: Translator) -> list[str]:
    """Say which functions are continuous or differentiable."""
    said: dict[str, list[str]] = {}
    for statement in claim.regularity:
        kind, _, _, function = statement.args[0].value
        said.setdefault(function.value.name.rpartition("()")[0], []).append(kind)
    words = []
    for name, kinds in said.items():
        count = kinds.count("differentiability")
        how = "continuously " * (kinds.count("continuity") > count)
        times = _TIMES.get(count, f"{count} times ")
        words.append(f"{name} is {times}{how}differentiable" if count else f"{name} is continuous")
    return [f", where {' and '.join(words)}"] if words else []
