"""The papers' tables. Each module has ``run(quick) -> list[Table]``."""
