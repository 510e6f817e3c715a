"""What goes with a figure: its numbers, and code that draws it again."""
