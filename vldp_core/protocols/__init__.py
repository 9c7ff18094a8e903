"""The protocols, as state machines without I/O."""

from vldp_core.protocols.base import Protocol
from vldp_core.protocols.coin import Coin
from vldp_core.protocols.compact import Compact
from vldp_core.protocols.entropy import Entropy, RecordedEntropy, SeededEntropy
from vldp_core.protocols.link import Linked
from vldp_core.protocols.paper import Paper
from vldp_core.protocols.plain import Plain
from vldp_core.protocols.sessions import (
    ClientSession,
    CollectorSession,
    Verdict,
    exchange,
    run_to_report,
    verify_batch,
)

PROTOCOLS: dict[str, type[Protocol]] = {kind.name: kind for kind in (Compact, Coin, Paper, Plain)}

__all__ = [
    "PROTOCOLS",
    "ClientSession",
    "CollectorSession",
    "Entropy",
    "Linked",
    "Protocol",
    "RecordedEntropy",
    "SeededEntropy",
    "Verdict",
    "exchange",
    "run_to_report",
    "verify_batch",
]
