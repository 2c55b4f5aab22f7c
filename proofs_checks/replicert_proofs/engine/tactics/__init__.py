"""The tactics, in the order in which the search tries them."""

from replicert_proofs.engine.prove.search import Search
from replicert_proofs.engine.tactics import pieces, products


def new_search() -> Search:
    return Search(
        rewrites=(pieces.equation, pieces.settled_piece),
        splits=(pieces.cases, pieces.rounding, products.by_factors),
        tactics=(),
    )
