"""Attacks and benchmarks: `vldp attack` and `vldp bench` in Python."""

from vldp_core.lab.attacks import AttackResults, attack, sweep_untargeted
from vldp_core.lab.bench import BenchResults, bench
from vldp_core.trials.demo import demo_values

__all__ = ["AttackResults", "BenchResults", "attack", "bench", "demo_values", "sweep_untargeted"]
