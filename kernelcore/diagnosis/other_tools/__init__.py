"""The widths that other plotting tools derive from their settings, and the verdict on their plots."""
