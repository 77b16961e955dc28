"""One module per family of models. Each has `build(config) -> Model`."""
