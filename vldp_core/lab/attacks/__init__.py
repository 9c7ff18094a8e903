"""Poisoning a survey: fake users run real hostile clients through the real collector."""

from vldp_core.lab.attacks.experiment import AttackResults, attack, sweep_untargeted
from vldp_core.lab.attacks.strategies import STRATEGIES

__all__ = ["STRATEGIES", "AttackResults", "attack", "sweep_untargeted"]
