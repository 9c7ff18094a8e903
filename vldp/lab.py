"""Attacks and benchmarks: `vldp attack` and `vldp bench` in Python.

Fake users who forge their outputs are all refused:

```pycon
>>> import vldp
>>> from vldp import lab
>>> result = lab.attack("mga", vldp.plan(4, mechanism="krr"), fakes=5, jobs=1).to_dict()
>>> result["accepted"], result["refused"]
(0, 5)

```
"""

from vldp_core.lab.attacks import AttackResults, attack, sweep_untargeted
from vldp_core.lab.attacks.planting import PlantingResults, plant
from vldp_core.lab.bench import BenchResults, bench
from vldp_core.trials.demo import demo_values

__all__ = [
    "AttackResults",
    "BenchResults",
    "PlantingResults",
    "attack",
    "bench",
    "demo_values",
    "plant",
    "sweep_untargeted",
]
