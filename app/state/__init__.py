"""One visitor's settings, and the one way in which they change."""
