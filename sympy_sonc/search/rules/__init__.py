"""The rules of the search. `table.py` lists them all, in the order in which they are tried.

terms/        logic, algebra that needs no expansion, and calculus
sequences/    sums, products and powers over the whole numbers
signs/        tables of signs
polynomials/  circuits, squares, and the steps that lead to them
"""
