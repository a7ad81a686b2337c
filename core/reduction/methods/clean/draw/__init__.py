"""Drawing what was read, with few knots that run through the middle of the samples."""
