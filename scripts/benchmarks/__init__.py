"""One module per feature, each with `run(corpus)`, which prints its figures beside a peer's."""
