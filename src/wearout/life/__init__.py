"""Life distributions: likelihood, rank regression, bounds and tests of fit."""
