"""DISPLIB solutions: their checker, and what is shown of them."""
