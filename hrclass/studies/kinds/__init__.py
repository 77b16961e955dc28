"""One module per kind of experiment. Each has `run(config, session) -> ExperimentResult`."""
