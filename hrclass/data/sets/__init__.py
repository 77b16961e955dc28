"""One module per option of `data`, each with `load(settings, keep_going) -> Reading`."""
