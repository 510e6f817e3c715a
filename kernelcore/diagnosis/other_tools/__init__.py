"""What other plotting tools make of their settings, and the verdict on the plots that they draw."""
