"""Scripts run from a checkout: parity with R, speed, and the papers' tables."""
