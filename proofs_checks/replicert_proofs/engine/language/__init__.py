"""The claims language: its tree, its parser and its files."""
