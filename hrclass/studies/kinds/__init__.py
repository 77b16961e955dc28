"""One module per kind of study. Each has `run(config, bench) -> list[Section]`."""
