"""Speed benchmarks. Each module has ``run(quick) -> list[Table]``."""
