"""Functions with the names, arguments and results of R packages, a module for each."""
