"""Speed and memory beside the peers. Run one as `python -m benchmarks.<subject>`."""
