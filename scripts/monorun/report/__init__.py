"""The figures and the page of `monorun report`. This is not a stable interface."""
