"""Export a figure as an image, as a table of its numbers, or as code that redraws it."""
