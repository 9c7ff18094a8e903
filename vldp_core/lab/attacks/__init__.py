"""Poisoning a survey: fake users run real hostile clients through the real collector."""

from vldp_core.lab.attacks.experiment import STRATEGIES, attack, sweep_untargeted
from vldp_core.lab.attacks.results import AttackResults

__all__ = ["STRATEGIES", "AttackResults", "attack", "sweep_untargeted"]
