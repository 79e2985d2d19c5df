"""Sizes past which input is refused. docs/input.md states them for users."""

MAX_TERMS = 100_000
MAX_VARIABLES = 1_000
MAX_EXPONENTS = 20_000_000  # terms times variables, which is what a polynomial stores
MAX_DEGREE = 100_000
MAX_DIGITS = 4_000  # Python will not print an integer of more than 4,300
MAX_NESTING = 200
MAX_EXPANSION_WORK = 20_000_000  # products of two terms, as estimated for one expansion
MAX_READING_WORK = 10_000_000  # the same, as counted over a whole claim
MAX_SIGN_PATTERNS = 2**14
MAX_ROOT_DEGREE = 50  # of the polynomial of a saved CRootOf
MAX_ROOT_BITS = 256
MAX_FILE_BYTES = 2**28

FORMAT_VERSION = 4

MAX_BITS = MAX_DIGITS * 10 // 3
