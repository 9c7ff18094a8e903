"""The link is complete, has no false witness, and shows nothing of the number."""

from dataclasses import replace
from itertools import product

import pytest

from tests.protocols.test_compact import Tracing
from tests.support import body_of, small_survey
from tests.vouching import HOLDER, vouched_survey, voucher_for
from vldp import InputError, ProtocolError, verify_batch
from vldp_core.facts import VoucherError
from vldp_core.mechanisms import KRR, OLH, OUE
from vldp_core.protocols import (
    PROTOCOLS,
    ClientSession,
    CollectorSession,
    Entropy,
    RecordedEntropy,
    SeededEntropy,
    exchange,
    run_to_report,
    sessions,
)
from vldp_core.protocols.link.prover import LinkProver

TABLES = {"krr": KRR(5, 2, 1), "oue": OUE(5, 3, 2, 1), "olh": OLH(5, 2, 1, 3)}
PAY = 0, 20_000, 40_000, 60_000, 100_000, 1_000_001
SHAPES = {
    "labels": (),
    "pay": PAY,
    "empty and single": (0, 0, 1, 1, 4, 9),
    "no offset": (0, 1, 2, 3, 4, 5),
    "one widest run": (0, 0, 0, 2**40, 2**40, 2**40),
}
both_protocols = pytest.mark.parametrize("protocol", ["compact", "coin"])
every_mechanism = pytest.mark.parametrize("mechanism", TABLES)


def ends_of_runs(survey):
    runs = map(survey.vouched.numbers_of, range(survey.table.categories))
    return {run[end]: category for category, run in enumerate(runs) if run for end in (0, -1)}


def submit(survey, number):
    collector = survey.collector(holder=HOLDER)
    return collector, run_to_report(survey.client(voucher_for(survey, number)), collector)


@both_protocols
@every_mechanism
@pytest.mark.parametrize("shape", SHAPES)
def test_both_ends_of_every_run_verify(protocol, mechanism, shape):
    survey = vouched_survey(protocol, TABLES[mechanism], SHAPES[shape])
    ends = ends_of_runs(survey)
    reports = [submit(survey, number) for number in ends]
    assert all(verdict.output for verdict in verify_batch(reports))
    assert {len(report) for _, report in reports} == {survey.engine.sizes[2]}
    assert {number: survey.engine.relation.category_of(number) for number in ends} == ends


@every_mechanism
@pytest.mark.parametrize("cuts", [(0, 0, 1, 1, 4, 9), (0, 1, 2, 3, 4, 5), (0, 0, 0, 6, 6, 6)])
def test_the_only_witnesses_are_true_ones(mechanism, cuts):
    """Every string of bits is tried, among them OLH's inputs past the last category."""
    table = TABLES[mechanism]
    engine = vouched_survey("compact", table, cuts).engine
    relation, polynomial, proved = engine.relation, engine.polynomial(1), set()
    for bits in product((0, 1), repeat=relation.entries):
        if not any(form.at(bits) for form in table.input_constraints):
            for number in range(-1, cuts[-1] + 8):
                if not any(polynomial.checks(1, [*bits, 0, 0, number, 0])):
                    proved.add((table.input_form.at(bits), number))
    assert proved == {(v, number) for v in range(5) for number in range(cuts[v], cuts[v + 1])}


@every_mechanism
def test_the_input_form_reads_the_input_bits(mechanism):
    table = TABLES[mechanism]
    assert [table.input_form.at(table.input_bits(value)) for value in range(5)] == [*range(5)]


@both_protocols
@pytest.mark.parametrize("shape", ["labels", "pay", "empty and single"])
def test_the_clients_group_operations_do_not_depend_on_the_number(protocol, shape):
    survey, group, traces = vouched_survey(protocol, TABLES["krr"], SHAPES[shape]), Tracing(), []
    bare = PROTOCOLS[protocol](group, survey.table, survey.digest)
    engine = survey.vouched.link(bare, survey.digest)
    engine.warm_up()
    for number in ends_of_runs(survey):
        group.trace = []
        client = ClientSession(engine.prover(voucher_for(survey, number), b"", Entropy()))
        assert exchange(client, survey.collector(holder=HOLDER))
        traces.append(group.trace)
    assert all(trace == traces[0] for trace in traces)
    assert ("multiply", False) in traces[0]
    # The one short scalar is a label's f_0, which is 0 for everyone.
    assert traces[0].count(("multiply", True)) == (shape == "labels")
    assert not any(step[0] == "vartime" for step in traces[0])


@both_protocols
def test_the_link_has_full_masks_of_its_own_and_no_secret_in_the_clear(protocol):
    survey = vouched_survey(protocol, TABLES["krr"], PAY)
    engine, voucher = survey.engine, voucher_for(survey, 0)
    client = ClientSession(engine.prover(voucher, b"", SeededEntropy(b"client")))
    body = body_of(run_to_report(client, survey.collector(seed=bytes(32), holder=HOLDER)))
    link = engine.codec.decode(engine.proof_layout, body[80 - engine.layouts[2].tail :])
    responses = engine.codec.decode(engine.layouts[2], body).scalars + link.scalars
    assert min(responses) > engine.group.order >> 16
    assert len(set(responses)) == len(responses)
    assert voucher.blinding not in body


@both_protocols
def test_the_rest_of_the_report_is_the_protocols_own(protocol):
    survey = vouched_survey(protocol, TABLES["olh"], PAY)
    bodies = []
    for engine, value in (survey.engine, voucher_for(survey, 50_000)), (survey.engine.inner, 2):
        client = ClientSession(engine.prover(value, b"", SeededEntropy(b"client")))
        collector = CollectorSession(engine, b"", SeededEntropy(b"collector"), HOLDER)
        bodies.append(body_of(run_to_report(client, collector)))
    assert bodies[0].startswith(bodies[1])


@both_protocols
def test_a_true_link_does_not_excuse_a_false_report(protocol):
    survey = vouched_survey(protocol, TABLES["krr"], PAY)
    engine = survey.engine

    class OtherBits(type(engine.inner.prover(0, b"", Entropy()))):
        def commit_other(self, bits, blinding):
            return super().commit_other([1 - bit for bit in bits], blinding)

    prover = LinkProver(engine, OtherBits(engine.inner, 0, b"", Entropy()), voucher_for(survey, 0))
    with pytest.raises(ProtocolError, match="does not verify"):
        exchange(ClientSession(prover), survey.collector(holder=HOLDER))


@both_protocols
def test_both_sides_resume_from_what_they_stored(protocol):
    survey = vouched_survey(protocol, TABLES["krr"], PAY)
    voucher, entropy = voucher_for(survey, 7), RecordedEntropy()
    pledge = ClientSession(survey.engine.prover(voucher, b"", entropy)).start()
    offer = survey.collector(seed=bytes(32), holder=HOLDER).receive(pledge)

    client = ClientSession(survey.engine.prover(voucher, b"", RecordedEntropy(entropy.tape)))
    collector = survey.collector(seed=bytes(32), holder=HOLDER)
    assert (client.start(), collector.receive(pledge)) == (pledge, offer)
    assert client.receive(collector.receive(client.receive(offer))) is None


@both_protocols
def test_links_share_one_sum_with_reports_that_have_none(protocol, monkeypatch):
    sums, check = [], sessions.check_claims
    monkeypatch.setattr(sessions, "check_claims", lambda *all: sums.append(all) or check(*all))
    reports = [submit(vouched_survey(protocol, TABLES["krr"], cuts), 1) for cuts in ((), PAY)]
    bare = small_survey(protocol, OUE(9, 3, 2, 1))
    collector = bare.collector(holder=HOLDER)
    reports.append((collector, run_to_report(bare.client(0), collector)))
    assert all(verdict.output for verdict in verify_batch(reports))
    assert len(sums) == 1


@pytest.mark.parametrize(("protocol", "added"), [("compact", 1360), ("coin", 1392)])
def test_five_bins_over_a_million_add_under_1500_bytes(protocol, added):
    survey = vouched_survey(protocol, TABLES["krr"], PAY)
    assert sum(survey.engine.sizes) - sum(replace(survey, vouched=None).engine.sizes) == added


def test_a_vouched_survey_takes_no_bare_value_and_no_collector_without_a_holder():
    survey = vouched_survey("coin", TABLES["krr"], PAY)
    with pytest.raises(VoucherError, match="no voucher"):
        survey.client(0)
    with pytest.raises(VoucherError, match="needs a voucher"):
        survey.engine.prover(0, b"", Entropy())
    with pytest.raises(InputError, match="holder"):
        survey.collector()
    with pytest.raises(ProtocolError, match="another person"):
        exchange(
            survey.client(voucher_for(survey, 0)), CollectorSession(survey.engine, b"", Entropy())
        )
