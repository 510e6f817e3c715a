"""The server process: its start, its background work and its memory."""
