"""One module per model: check the input, pick a solver, certify, return a Fit."""
