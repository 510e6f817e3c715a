"""How the values were recorded: rounding, changes of unit, piles, point masses and caps."""
