"""The claims checker, the ledger of the paper, and contracts on the reference code."""
