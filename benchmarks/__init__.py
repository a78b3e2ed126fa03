"""Speed, memory and accuracy of lhdist beside its peers: `python -m benchmarks`."""
