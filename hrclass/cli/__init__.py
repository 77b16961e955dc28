"""The hrclass command: one module per subcommand."""
