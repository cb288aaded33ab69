"""One algorithm per file: plain arrays in, plain arrays and a status out."""
