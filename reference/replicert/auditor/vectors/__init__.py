"""Test vectors: cases on which a port of one of our testers must decide as ours does."""
