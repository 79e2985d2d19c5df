"""The permutations of the variables that leave a goal as it is.

Each pair of variables gets a number that a symmetry has to preserve: a hash of how their powers
occur together. A search by backtracking then meets few permutations that are not symmetries, and
checks those that are new to it exactly.
"""

from collections.abc import Iterator

import numpy as np

from ..base.budget import tick
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.goal import Goal
from ..checker.polynomials.polynomial import Permutation
from ..numerics.arrays import DOUBLE, Array

LARGEST_GROUP = 120
_MOST_VARIABLES = 16
_MOST_CANDIDATES = 1000


def symmetries(goal: Goal) -> tuple[Permutation, ...]:
    """The group, with the identity first. One that is too large gives way to a subgroup."""
    identity = tuple(range(goal.size))
    polynomials = [goal.polynomial, *(g for g, _ in goal.facts)]
    used = sorted({i for f in polynomials for i in poly.variables_of(f)})
    group: list[Permutation] = [identity]
    generators: list[Permutation] = []
    if not 1 < len(used) <= _MOST_VARIABLES:
        return (identity,)
    colours = _colours(goal)[np.ix_(used, used)].tolist()
    for count, images in enumerate(_matchings(colours, [])):
        tick()
        moved = dict(zip(used, (used[k] for k in images)))
        permutation = tuple(moved.get(i, i) for i in identity)
        if count > _MOST_CANDIDATES:
            break
        if permutation not in group and is_symmetry(goal, permutation):
            larger = generated([*generators, permutation])
            if len(larger) <= LARGEST_GROUP:
                group, generators = larger, [*generators, permutation]
            elif len(group) == LARGEST_GROUP:
                break
    return tuple(sorted(group))


def is_symmetry(goal: Goal, permutation: Permutation) -> bool:
    same_claim = poly.permute(goal.polynomial, permutation) == goal.polynomial
    return same_claim and goal.keeps_domain(permutation)


def compose(first: Permutation, second: Permutation) -> Permutation:
    return tuple([first[i] for i in second])


def generated(generators: list[Permutation]) -> list[Permutation]:
    """The group, or more than `LARGEST_GROUP` of its members."""
    members = [tuple(range(len(generators[0])))]
    known = set(members)
    for member in members:
        for generator in generators:
            if (product := compose(member, generator)) not in known:
                known.add(product)
                members.append(product)
        if len(members) > LARGEST_GROUP:
            break
    return members


def _colours(goal: Goal) -> Array:
    colours = np.zeros((goal.size, goal.size))
    for f, kind in [(goal.polynomial, "claim"), *goal.facts]:
        powers = np.array(list(f), dtype=float).reshape(len(f), goal.size)
        sizes = np.sin(DOUBLE.logs(map(abs, f.values())) + len(kind) + np.sin(powers).sum(axis=1))
        if kind != "==":  # an equality may be mapped to its negative
            sizes += [2 * (c > 0) for c in f.values()]
        colours += np.sin((np.cos(powers).T * sizes) @ np.sin(powers + 1))
    return colours


def _matchings(colours: list[list[float]], start: list[int]) -> Iterator[list[int]]:
    i = len(start)
    if i == len(colours):
        yield start
        return
    for j in range(len(colours)):
        pairs = zip(range(i + 1), [*start, j])
        if j not in start and all(abs(colours[i][k] - colours[j][m]) < 1e-7 for k, m in pairs):
            yield from _matchings(colours, [*start, j])
