"""One module per feature, each with `run()`, which prints its figures beside a peer's."""
