"""Stage 1: get a file's bytes, decompress them, and decode them as text."""
