import pytest
from gmpy2 import mpq

from sympy_sonc.numerics.highs import Infeasible, LinearProgram


def program_for(totals):
    program = LinearProgram(totals)
    for rows, values in [([0, 1], [1, 1]), ([1, 2], [1, 3]), ([0, 2], [2, 1])]:
        program.add(rows, values, 1)
    return program


@pytest.mark.parametrize("large", [5, 10**20, 10**80])
def test_the_amounts_are_exact_whatever_their_range(large):
    p, q, r = mpq(large, 7), mpq(1, 3), mpq(2, 11)
    assert program_for([p + 2 * r, p + q, 3 * q + r]).solve() == {0: p, 1: q, 2: r}


def test_totals_out_of_reach_are_reported():
    with pytest.raises(Infeasible):
        program_for([1, 5, 1]).solve()
