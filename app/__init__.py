"""The Bandwidth Explorer: widgets and drawing over `kernelcore`, with no statistics of its own."""
