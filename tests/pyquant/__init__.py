"""What the tools' tests and the benchmarks share: running the tools, and reading their outputs independently."""
