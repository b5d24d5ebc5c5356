"""Monte Carlo studies: many random scenarios, each solved by several methods."""
