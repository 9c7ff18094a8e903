"""Measuring bytes and time over groups, backends, protocols, mechanisms and sizes."""

from vldp_core.lab.bench.sweep import BenchResults, bench

__all__ = ["BenchResults", "bench"]
