"""Text on its way to a terminal."""


def printable(text: str) -> str:
    """A file's text must not reach the terminal as control codes."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
