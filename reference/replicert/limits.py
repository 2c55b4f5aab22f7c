"""Every size limit, in one place. Past one, work is refused before it starts."""

from dataclasses import dataclass

from replicert.errors import LimitError


@dataclass(frozen=True)
class Limit:
    """The most of something that is accepted."""

    most: int
    of: str

    def check(self, size: int, subject: str, remedy: str = "") -> None:
        """Refuse `size` if it is past the limit. `subject` names what is that large."""
        if size > self.most:
            shown = f"{size:,}" if size < 10**24 else f"about 2^{size.bit_length()}"
            raise LimitError(
                f"{subject} has {shown} {self.of}, and the limit is {self.most:,}"
                + (f"; {remedy}." if remedy else ".")
            )


# Parameters
NUMBER_DIGITS = Limit(4_000, "characters in a number")
NUMBER_EXPONENT = Limit(1_000, "as the size of a decimal exponent")
WEIGHT_DIGITS = Limit(1_900, "digits in the common denominator of the weights")
DOMAIN_SIZE = Limit(10**12, "possible labels")
DIMENSION = Limit(10**6, "dimensions")

# Data and files
OBSERVATIONS = Limit(10**18, "observations")
LISTED_LABELS = Limit(5 * 10**6, "labels held in memory")
SAMPLES_IN_MEMORY = Limit(10**8, "sample values held in memory")
LINE_LENGTH = Limit(2**20, "characters in a line")
LEADING_LINES = Limit(10**5, "lines before the second row of a table")
ARRAY_ROW = Limit(2**24, "bytes in a row of a NumPy file")
WORKBOOK_BYTES = Limit(2**28, "bytes in a workbook")
WORKBOOK_CELLS = Limit(2 * 10**7, "cells in a workbook, counted from A1")
WEIGHT_CELLS = Limit(5 * 10**6, "weights in a file")

# Plans and certificates
PLAN_SAMPLES = Limit(10**30, "samples")
COIN_SAMPLES = Limit(10**10, "samples in a mixture of coin thresholds")
DUAL_CUTS = Limit(5 * 10**6, "thresholds to check against a dual")
SEQUENTIAL_PLAN = Limit(12_000, "units of work to plan a sequential coin tester")
TAIL_COUNT = Limit(10**8, "expected observations of one label in a tangent bound")
CHI_SQUARE_TERMS = Limit(4 * 10**9, "terms in its chances of thresholds on a Gaussian mean")
WINDOW_KNOTS = Limit(1_000, "knots in a shaped window")
SCHEFFE_CELLS = Limit(2 * 10**7, "pairs of hypotheses times labels")
EXACT_EIGENVALUES = Limit(200, "dimensions in a matrix whose eigenvalues are enclosed")
CERTIFICATE_BYTES = Limit(2**28, "bytes in a certificate")
PLOT_SECONDS = Limit(60, "seconds left to simulate")

# Audits and test vectors
AUDIT_LABELS = Limit(10**6, "labels for an audit")
AUDIT_DIMENSION = Limit(10**4, "dimensions for an audit")
AUDIT_SAMPLES = Limit(10**15, "samples in an audited call")
AUDIT_WORKERS = Limit(256, "local worker processes")
CALL_SECONDS = Limit(10**6, "seconds as the timeout of one call")
ANSWER_BYTES = Limit(2**16, "bytes in a program's answer")
CHECKPOINT_BYTES = Limit(2**28, "bytes in a checkpoint")
VECTOR_VALUES = Limit(250_000, "values on a side of a test vector")
VECTOR_HASHES = Limit(100_000, "or more hashes to compute for a test vector")
VECTORS_BYTES = Limit(2**28, "bytes in a file of test vectors")

# Exact audits, laws and transforms
EXACT_CALLS = Limit(5 * 10**6, "calls of the function to make")
EXACT_DIMENSION = Limit(9, "free probabilities")
EXACT_PAIRS = Limit(2 * 10**8, "pairs of histograms to weigh")
EXACT_COEFFICIENTS = Limit(300_000, "coefficients in the polynomial of its disagreement")
EXACT_LEVELS = Limit(10**9, "pairs of a histogram and a value of h")
EXACT_BITS = Limit(2**31, "bits of exact numbers to hold")
SINGLE_LABEL = Limit(10**4, "samples of a single label to enumerate")
LAW_WORK = Limit(10**10, "operations on machine words to do")
ENUMERATION = Limit(2 * 10**6, "cases to enumerate")

# Chains and lower bounds
CHAIN_BYTES = Limit(2**24, "bytes in a chain file")
CHAIN_WEIGHTS = Limit(2 * 10**5, "weights in a chain")
CHAIN_STAGES = Limit(200, "stages in a chain")
CHAIN_PRICES = Limit(50, "prices on a chain")
BLOCK_LABELS = Limit(4_096, "labels in a block")
BLOCK_MEAN = Limit(10**7, "expected samples in a pair of labels")
BLOCK_COUNT = Limit(100, "expected samples in a block of three labels or more")
BLOCK_BIAS_DIGITS = Limit(60, "digits in the bias of a block of three labels or more")
BLOCK_OUTCOMES = Limit(10**5, "ways to count a block of labels")

# Claims
CLAIMS_FILE_BYTES = Limit(2**24, "bytes in a claims file")
EXPRESSION_LENGTH = Limit(20_000, "characters in an expression")
EXPRESSION_DEPTH = Limit(100, "levels of nesting")
POWER_BITS = Limit(10**6, "bits in the value of a power")
CLAIM_VARIABLES = Limit(50, "variables")
CLAIM_SECONDS = Limit(86_400, "seconds for a claim")
