"""A search's results: the strings among everyone, and their shares in any sample."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.groupings import Segment
from vldp_core.questionnaires.searches import CELLS, CHECKS, Search
from vldp_core.results.counted import Analysis, Counted
from vldp_core.results.documents import TOO_FEW
from vldp_core.results.results import Figure, QuestionResults, Share, StringShare, with_interval
from vldp_core.results.sample import Sample
from vldp_core.results.texts import confirming
from vldp_core.results.texts.confirming import Strings
from vldp_core.results.texts.reach import smallest_share
from vldp_core.results.texts.tree import Tree

_MADE_UP_PEOPLE = 2
"""They are added to a string's holders in its variance, since few reports can make 0 seem sure."""
_BORROWED = "its prefixes are rarer than it seems to be, so the share is another string's"


class TextEstimator:
    """`everyone` is unweighted. The strings that it bears out are those of every sample."""

    def __init__(
        self, search: Search, everyone: Sample, candidates: Sequence[str] | None, least: int
    ) -> None:
        self._search, self._everyone, self._least = search, everyone, least
        self._candidates, self._whole = candidates, everyone.questionnaire
        self._items = self._whole.items_of(search)

    def estimated(self, found: QuestionResults, sample: Sample) -> QuestionResults:
        """Add the figures to `found`, which has only its counts."""
        tree, reason = self._tree(sample), self._shortage(sample)
        strings, rows = self._strings, list[Share]()
        figures = self._figures(strings, tree, sample, shown=not reason)
        for text, figure, borderline in zip(
            strings.texts, figures, strings.borderline.tolist(), strict=True
        ):
            marks = {"cut": self._search.may_be_cut(text), "borderline": borderline}
            estimate = figure.value, figure.stderr, figure.low, figure.high
            rows.append(StringShare(text, *estimate, true=figure.true, **marks))
        if reason:
            return replace(found, estimates=rows, reason=reason)
        (empty,) = self._figures(self._empty, tree, sample, shown=True)
        smallest = smallest_share(self._plain.reports, tree.p[0], tree.q[0])
        return replace(
            found,
            estimates=rows,
            answered=_opposite(empty),
            reason=_BORROWED if strings.borrowed.any() else None,
            smallest=smallest if self._candidates is None else None,
            withheld=self._withheld(sample) if found.unanswered else 0,
        )

    def _shortage(self, sample: Sample) -> str | None:
        """The longest strings rest on the variables of the whole text alone, so those count."""
        if (people := sample.people(self._items[-CHECKS:])) < self._least:
            return f"fewer than {self._least:,} reports on the whole text, {TOO_FEW}"
        return None if people else "no reports on the whole text"

    @cached_property
    def _plain(self) -> Tree:
        return self._tree(self._everyone)

    @cached_property
    def _strings(self) -> Strings:
        if self._candidates is not None:
            return confirming.given(self._plain, self._candidates)
        is_short = self._shortage(self._everyone)
        return confirming.given(self._plain, []) if is_short else confirming.found(self._plain)

    @cached_property
    def _empty(self) -> Strings:
        return confirming.given(self._plain, [""])

    def _tree(self, sample: Sample) -> Tree:
        """Unequal weights make reports worth fewer, by Kish's formula."""
        sums, squares, items = sample.sums, sample.squares, self._items
        tables = [self._whole.items[item].table for item in items]
        p, q = np.array([(float(table.p), float(table.q)) for table in tables]).T
        reports = np.array([sums.reports.get(item, 0) for item in items])
        worth = reports / [squares.reports.get(item, 1) for item in items]
        support = np.array([sums.support.get(item, np.zeros(CELLS)) for item in items])
        digest = self._whole.digest
        return Tree(self._search, digest, p, q, reports * worth, support * worth[:, None])

    def _figures(
        self, strings: Strings, tree: Tree, sample: Sample, *, shown: bool
    ) -> list[Figure]:
        sizes = tree.reports @ strings.used
        shares = tree.share(tree.excess(strings.paths), strings.used)
        shares = (shares - 1 / CELLS) / (1 - 1 / CELLS)  # Other strings fall in any cell by chance.
        held = np.clip(shares, 0, 1)
        held += (1 - 2 * held) * _MADE_UP_PEOPLE / (sizes + 2 * _MADE_UP_PEOPLE)
        variances = (tree.variances(held) * strings.used).sum(axis=0) / np.maximum(sizes, 1) ** 2
        if shown:
            people = max(sample.effective_size, 1)
            variances -= (1 - sample.spread) * held * (1 - held) / np.maximum(sizes, people)
        truth = sample.true_texts(self._search.question)
        figures = []
        for text, share, variance, is_known in zip(
            strings.texts,
            shares.tolist(),
            variances.tolist(),
            (sizes > 0) & ~strings.borrowed & shown,
            strict=True,
        ):
            true = truth.get(self._search.padded(text), 0.0) if truth else None
            estimate = with_interval(share, math.sqrt(max(variance, 0))) if is_known else ()
            figures.append(replace(Figure(*estimate), true=true))
        return figures

    def _withheld(self, sample: Sample) -> float:
        """Bound what unanswered offers can have done to a string of any length."""
        move = size = most = 0.0
        for count, item in enumerate(reversed(self._items), 1):
            reach = self._whole.items[item].withholding_bound(sample.lost[item]) or (0, 0)
            move += max(map(abs, reach))
            size += sample.reports[item]
            most = max(most, move / size) if count >= CHECKS else most
        return most


def text_estimators(
    whole: Questionnaire, counted: Mapping[Segment, Counted], analysis: Analysis, min_reports: int
) -> dict[str, TextEstimator]:
    """Return one for each search, by its question's name."""
    if not whole.searches:
        return {}
    everyone = Sample(whole, counted, dict.fromkeys(counted, 1), analysis.population)
    return {
        name: TextEstimator(search, everyone, analysis.candidates.get(name), min_reports)
        for name, search in whole.searches.items()
    }


def _opposite(figure: Figure) -> Figure:
    true = None if figure.true is None else 1 - figure.true
    if figure.value is None:
        return Figure(true=true)
    return Figure(*with_interval(1 - figure.value, figure.stderr), true)
