"""What every stage uses: the options, the containers of cells, and the patterns that cells match."""
