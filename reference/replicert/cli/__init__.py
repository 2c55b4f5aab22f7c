"""Commands and their display. No mathematics lives here."""
