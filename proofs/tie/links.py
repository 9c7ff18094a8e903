"""One vouched exchange, in which the proof that is compared is the link."""

from unittest.mock import patch

from exchanges import Exchange
from nacl.signing import SigningKey
from recording import GROUP, HOLDER, PARTICIPANT, Draws, Judged, NoSumError, judge
from terms import Answers, integers

from vldp_core.protocols import Linked
from vldp_core.protocols.link.voucher import HOLDER_SIZE, SIGNATURE_SIZE, Voucher, voucher_bases
from vldp_core.protocols.sigma import SigmaProtocol
from vldp_core.protocols.wire import Message

ISSUER = SigningKey(bytes(32))
FACT = b"fact"
ANOTHER_HOLDER = bytes(HOLDER_SIZE)


class LinkExchange(Exchange[Linked]):
    """The random link follows the honest pledge and report, so only the link adds to the sum."""

    def __init__(self, inner: SigmaProtocol, cuts: tuple[int, ...], seed: str) -> None:
        self._inner, self._cuts = inner, cuts
        self._numbers = range(cuts[-1] if cuts else inner.table.categories)
        issuer, protocol = Draws(f"{seed}, issuer"), self._linked()
        (number,) = issuer.below(len(self._numbers), 1)
        self._voucher = Voucher.issue(ISSUER, GROUP, FACT, HOLDER, number, issuer)
        super().__init__(protocol, protocol.proof_layout, self._voucher, number, seed)
        self._elements[0] = GROUP.decode(self._pledge)
        self._link_at = len(self._honest.report) - protocol.layouts[2].tail

    def issued(self) -> str:
        """Return H_v, J_v and γ."""
        return integers([*voucher_bases(GROUP), int.from_bytes(self._voucher.blinding)])

    def answers(self) -> Answers:
        relation, forged, report = self._protocol.relation, self._forged, self._honest.report
        signed = self._forge(self._elements, signature=bytes(SIGNATURE_SIZE))
        stranger = bytes(SigningKey(bytes(range(32))).verify_key)
        spoiled = GROUP.encode(GROUP.generator) + report[GROUP.element_size :]
        return super().answers() | {
            "categories": [relation.category_of(number) for number in self._numbers],
            "helper bits": [bit for m in self._numbers for bit in relation.helper_bits(m)],
            "signature hashed": [signed.x != forged.x, signed.c != forged.c],
            "needs the issuer": [self._refuses(self._linked(issuer=stranger), report)],
            "needs the fact": [self._refuses(self._linked(fact=b"another fact"), report)],
            "needs the holder": [self._refuses(self._protocol, report, ANOTHER_HOLDER)],
            "needs the report": [self._refuses(self._protocol, spoiled)],
        }

    def _linked(
        self,
        digest: bytes = b"survey",
        issuer: bytes = bytes(ISSUER.verify_key),
        fact: bytes = FACT,
    ) -> Linked:
        return Linked(self._inner, digest, issuer, fact, self._cuts)

    def _refuses(self, protocol: Linked, report: bytes, holder: bytes = HOLDER) -> bool:
        try:
            judged = judge(protocol, self._seed, self._pledge, lambda _: report, holder=holder)
        except NoSumError:
            return True
        return judged.verdict.error is not None

    def _proof(self, judged: Judged) -> Message:
        proof = judged.report[self._link_at + HOLDER_SIZE + SIGNATURE_SIZE :]
        return self._protocol.codec.decode(self._layout, proof)

    def _forge(
        self,
        elements: list[int],
        only: int | None = None,
        *,
        protocol: Linked | None = None,
        participant: bytes = PARTICIPANT,
        holder: bytes = HOLDER,
        signature: bytes = b"",
    ) -> Judged:
        """Any signature is taken, or it would change with V and hide whether V is hashed."""
        link = holder + (signature or self._voucher.signature) + self._encode(elements)
        report, pledge = self._honest.report[: self._link_at] + link, GROUP.encode(elements[0])
        with patch("vldp_core.protocols.link.verifier.is_signed", return_value=True):
            protocol = protocol or self._protocol
            return judge(protocol, self._seed, pledge, lambda _: report, only, participant, holder)

    def _elsewhere(self) -> list[Judged]:
        return [
            self._forge(self._elements, protocol=self._linked(b"another survey")),
            self._forge(self._elements, participant=b"another"),
            self._forge(self._elements, holder=ANOTHER_HOLDER),
        ]
