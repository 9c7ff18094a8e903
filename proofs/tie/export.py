"""Print a Coq file that compiles only if the model and the installed product agree."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, cycle, islice, product

from exchanges import ReportExchange
from links import ISSUER, LinkExchange
from recording import GROUP, Draws
from terms import comparison, naturals, term

from vldp_core.errors import InputError
from vldp_core.facts import Fact, Vouching
from vldp_core.mechanisms import KRR, OLH, OUE, Table
from vldp_core.mechanisms.statement import range_bits, range_weights
from vldp_core.protocols.coin import Coin
from vldp_core.protocols.compact import Compact
from vldp_core.protocols.sigma import SigmaProtocol

HEADER = """From Coq Require Import String ZArith.
From mathcomp Require Import all_ssreflect.
From vldp Require Import Tables Answers.
Delimit Scope Z_scope with Z.
"""

PARAMETERS: dict[type[Table], tuple[str, ...]] = {
    KRR: ("categories", "high", "low"),
    OUE: ("categories", "width", "hot", "cold"),
    OLH: ("categories", "buckets", "high", "low"),
}
"""In the order of the model's constructors."""

SMALLEST = (
    OUE(2, width=3, hot=2, cold=1),
    OLH(2, high=3, low=1, buckets=2),
    KRR(2, high=2, low=1),
)
LARGER = (
    KRR(5, high=8, low=2),
    OUE(3, width=9, hot=6, cold=2),
    OLH(11, high=8, low=3, buckets=3),
)

RANGES = 20
RUNS = {Compact: 1, Coin: 4}
"""Exchanges for each table. `coin` has several, as its client's steps depend on the slot."""
BINS = ((), (5, 3, 0, 1), (0, 2, 9))
"""The lengths of the runs of each vouched exchange, repeated as needed. The first has labels."""


def table_term(kind: type[Table], numbers: Sequence[int]) -> str:
    return term(kind.__name__, *map(str, numbers))


def name_of(table: Table) -> str:
    return table_term(type(table), [getattr(table, n) for n in PARAMETERS[type(table)]])


def ranges() -> str:
    sizes = range(1, RANGES + 1)
    weights = [weight for size in sizes for weight in range_weights(size)]
    bits = [bit for size in sizes for number in range(size) for bit in range_bits(number, size)]
    return comparison("ranges", f"range_answers {RANGES}", {"weights": weights, "bits": bits})


def validity() -> Iterator[str]:
    """Which small numbers make a table."""
    for kind, names in PARAMETERS.items():
        grid = list(product(range(4), repeat=len(names)))
        tables = naturals(table_term(kind, numbers) for numbers in grid)
        valid = [builds(kind, dict(zip(names, numbers, strict=True))) for numbers in grid]
        yield comparison(kind.__name__, f"validity_answers {tables}", {"valid": valid})


def builds(kind: type[Table], numbers: dict[str, int]) -> bool:
    try:
        kind(**numbers)
    except InputError:
        return False
    return True


def mechanism(table: Table, name: str) -> str:
    key = tuple(Draws(name).below(table.outcomes, table.key_length))
    values = range(table.categories)
    runs = [table.truth_run, *map(table.run_of, range(table.outcomes))]
    return comparison(
        name,
        f"table_answers {name} {naturals(key)}",
        {
            "shape": [table.slots, table.columns, table.outcomes, table.key_length],
            "u": table.base,
            "t": table.slope,
            "runs": [run.start for run in runs] + [len(run) for run in runs],
            "p": table.p.as_integer_ratio(),
            "q": table.q.as_integer_ratio(),
            "ratio": table.ratio.as_integer_ratio(),
            "input bits": [bit for value in values for bit in table.input_bits(value)],
            "column values": [held for value in values for held in table.column_values(value, key)],
        },
    )


def surveys(tables: Sequence[Table], protocols: Iterable[type[SigmaProtocol]]) -> Iterator[str]:
    for table in tables:
        name = name_of(table)
        yield mechanism(table, name)
        for kind in protocols:
            protocol = kind(GROUP, table, b"survey")
            for number in range(RUNS[kind]):
                title = f"{kind.name} {name}, run {number}"
                exchange = ReportExchange(protocol, ~number % table.categories, title)
                model = f"sval {kind.name} {name} {exchange.run()}"
                yield comparison(title, model, exchange.answers())


def cuts() -> str:
    """Which short lists cut a fact of three numbers into two categories."""
    fact = Fact(bytes(ISSUER.verify_key), "fact", "ristretto255", range=(0, 2))

    def fits(numbers: tuple[int, ...]) -> bool:
        try:
            return Vouching(fact, numbers).categories == 2
        except InputError:
            return False

    lists = [*product(range(5), repeat=3), (), (0, 3), (0, 1, 2, 3), (0, 1, 3, 3)]
    model = f"cuts_answers (KRR 2 2 1) {fact.size} {naturals(map(naturals, lists))}"
    return comparison("cuts", model, {"valid": [fits(numbers) for numbers in lists]})


def links(tables: Sequence[Table], protocols: Iterable[type[SigmaProtocol]]) -> Iterator[str]:
    for table, kind, lengths in product(tables, protocols, BINS):
        runs = islice(cycle(lengths), table.categories)
        name, ends = name_of(table), tuple(accumulate(runs, initial=0)) if lengths else ()
        title = f"the link of {kind.name} {name}, cut at {ends}"
        exchange = LinkExchange(kind(GROUP, table, b"survey"), ends, title)
        model = f"sval {kind.name}_link {name} {exchange.run()} {naturals(ends)}"
        yield comparison(title, f"{model} {exchange.issued()}", exchange.answers())


if __name__ == "__main__":
    every = SMALLEST + LARGER, RUNS
    print(HEADER, ranges(), *validity(), cuts(), *surveys(*every), *links(*every), sep="\n")
