"""Users' files: one reader for data, references and hypotheses, and writing that is all or nothing.

Bytes (`streams`) become a `Grid` of text cells (`formats`), which `labels`, `points` or `weights`
then interprets. An ordinary file gives what a clean one would. An ambiguous one is refused with
the cause and the remedy.
"""
