"""Local experiments: runs, attacks and benchmarks."""
