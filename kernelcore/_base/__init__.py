"""What every other folder uses: array types, errors, notes, number wording and resource folders."""
