"""What every other folder uses: array types, errors, argument checks, notes and the wording of numbers."""
