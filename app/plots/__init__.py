"""The two ways from a figure to the page: `live` for those that follow a slider, `rendered` for the rest."""
