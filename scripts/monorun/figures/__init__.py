"""The figures of `monorun plot`."""
