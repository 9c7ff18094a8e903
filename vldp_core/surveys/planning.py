"""From what a user asks for to a survey."""

import math
import secrets
import warnings
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple, TypedDict, Unpack

from vldp_core.errors import InputError, VldpWarning
from vldp_core.groups import load_group
from vldp_core.limits import check_count
from vldp_core.matching.categories import Categories
from vldp_core.matching.comma_lists import warn_if_joined
from vldp_core.mechanisms import MECHANISMS, Table
from vldp_core.mechanisms.epsilon import check_epsilon
from vldp_core.mechanisms.planner import NEGLIGIBLE, plan_table, textbook
from vldp_core.mechanisms.table import standard_error
from vldp_core.mechanisms.width import table_of_width
from vldp_core.protocols import PROTOCOLS
from vldp_core.protocols.coin import Coin
from vldp_core.surveys.survey import Survey
from vldp_core.text import check_choice, warn

_MAX_WIDTH = 10**9
_MOST_WITHHOLDING = 0.05
_MOST_WITHHOLDING_IN_ALL = 3


class SurveyOptions(TypedDict, total=False):
    """The keyword arguments of `plan`."""

    epsilon: float
    mechanism: str
    protocol: str
    group: str
    backend: str | None
    tolerance: float
    width: int | None
    buckets: int | None


class _Option(NamedTuple):
    bytes: int
    table: Table
    protocol: str


def plan(
    categories: int | Iterable[object],
    *,
    epsilon: float = 1.0,
    mechanism: str = "auto",
    protocol: str = "compact",
    group: str = "ristretto255",
    backend: str | None = None,
    tolerance: float = 0.05,
    width: int | None = None,
    buckets: int | None = None,
) -> Survey:
    """Design a survey over `categories`, a count or labels. Each call gives a new identity.

    The table is the cheapest whose error is within `tolerance` of the textbook mechanism's, unless
    `width` sizes it as the paper does. Mechanism `auto` takes the one with the fewest bytes among
    those within `tolerance` of the most accurate. Protocol `auto` takes `coin` where withholding a
    report gains an attacker little, and otherwise `compact`. `buckets` fixes OLH's hash range.
    """
    declared = Categories.of(categories)
    warn_if_joined(declared.labels or ())
    epsilon = check_epsilon(epsilon)
    mechanism = _choice("mechanism", mechanism, MECHANISMS)
    protocol = _choice("protocol", protocol, PROTOCOLS)
    _check_sizing(mechanism, protocol, tolerance, width, buckets)
    if not isinstance(group, str) or not isinstance(backend, str | None):
        raise InputError("group and backend must be names; groups of people go under [groups]")
    arithmetic = load_group(group, backend)

    def sized(name: str, protocol: str = protocol) -> _Option:
        if protocol == "auto":
            with suppress(InputError):
                if _suits_coin((option := sized(name, "coin")).table):
                    return option
            return sized(name, "compact")
        kind = PROTOCOLS[protocol]
        if width is None:
            table = plan_table(name, len(declared), epsilon, tolerance, buckets, kind.sizing)
        else:
            table = table_of_width(name, len(declared), epsilon, width, buckets, kind.sizing)
        return _Option(sum(kind(arithmetic, table, b"").sizes), table, protocol)

    names = ["olh"] if buckets else list(MECHANISMS) if mechanism == "auto" else [mechanism]
    options, problem = [], None
    for name in names:
        try:
            options.append(sized(name))
        except InputError as error:
            problem = error
    if not options:
        remedy = ", or leave the width to the planner" if width else ""
        if buckets and not width:
            remedy = "; or use fewer buckets"
        with suppress(InputError):
            sized("olh")
            remedy += "; mechanism olh would work"
        raise InputError(f"{problem}{remedy}")

    least_error = min(option.table.error for option in options)
    accurate = [option for option in options if option.table.error <= least_error * (1 + tolerance)]
    _, table, protocol = min(accurate, key=lambda option: (option.bytes, option.table.error))
    if width is None:
        _warn_if_coarse(table, protocol, epsilon, tolerance, buckets)
    return Survey(secrets.token_hex(16), declared, epsilon, table, protocol, group, backend)


def coin_alternative(
    categories: int | Iterable[object], **options: Unpack[SurveyOptions]
) -> Survey | None:
    """Return the survey that protocol `auto` would plan, if it takes `coin` for `compact`."""
    if options.get("protocol", "compact").lower() != "compact":
        return None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", VldpWarning)
        survey = plan(categories, **options | SurveyOptions(protocol="auto"))
    return survey if survey.protocol == "coin" else None


def _choice(what: str, name: object, names: Iterable[str]) -> str:
    """People write kRR and OLH."""
    return check_choice(what, name.lower() if isinstance(name, str) else name, ("auto", *names))


def _suits_coin(table: Table) -> bool:
    """Tell whether withholding gains little, for one target and for many together.

    With a column for each category, a report stays large. Without a hash, the gains add up.
    """
    gain = Coin.withholding(table).gain
    adds_up = not table.key_length and table.categories * gain > _MOST_WITHHOLDING_IN_ALL
    return table.columns == 1 and gain <= _MOST_WITHHOLDING and not adds_up


def _check_sizing(
    mechanism: str, protocol: str, tolerance: object, width: object, buckets: object
) -> None:
    if isinstance(tolerance, bool) or not isinstance(tolerance, int | float):
        raise InputError("tolerance must be a number, such as 0.05 for 5%")
    if not 0 <= tolerance < math.inf:
        raise InputError(f"tolerance must be finite and 0 or more, not {tolerance}")
    if width is not None:
        check_count("width", width, 2, _MAX_WIDTH)
    if buckets is not None:
        sizing = PROTOCOLS.get(protocol, Coin).sizing
        check_count("buckets", buckets, 2, sizing.column - 1)
        if mechanism not in ("auto", "olh"):
            raise InputError(f"buckets belong to olh, not {mechanism}; drop one of the two")


def _warn_if_coarse(
    table: Table, protocol: str, epsilon: float, tolerance: float, buckets: int | None
) -> None:
    ideal = standard_error(*textbook(table.mechanism, table.categories, epsilon, buckets))
    if table.error > ideal * (1 + tolerance) * (1 + NEGLIGIBLE):
        excess = 100 * (table.error / ideal - 1)
        remedy = "; protocol coin allows larger tables" if protocol == "compact" else ""
        warn(
            f"no {table.mechanism} table within the slot limits meets the tolerance; using the "
            f"most accurate, whose standard error is {excess:.3g}% above the textbook's{remedy}"
        )
