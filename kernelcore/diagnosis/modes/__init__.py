"""Which bumps are modes of the density, and how good the evidence is."""
