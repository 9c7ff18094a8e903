"""Finding the common strings of a `free_text` question, as docs/design/free-text.md describes."""
