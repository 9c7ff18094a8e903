"""`vldp attack`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vldp_core.cli.options import (
    Encoding,
    Jobs,
    Json,
    Limit,
    PlotFile,
    Settings,
    is_options,
    unfrozen,
    with_survey_options,
)
from vldp_core.cli.outputs import Outputs
from vldp_core.cli.terminal import print_fields, print_json, print_table, progress
from vldp_core.errors import InputError
from vldp_core.presenting import sentences
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.files import is_questionnaire
from vldp_core.surveys import Survey
from vldp_core.text import listing, quoted

if TYPE_CHECKING:
    from vldp_core.lab.attacks import AttackResults
    from vldp_core.lab.attacks.planting import PlantingResults

_NAMES = "rpa, ria, mga, spoil, bucket, dropout, untargeted or plant."
_SCENARIOS = {
    "no_attack": "no attack",
    "input_only": "input lies",
    "attack": "attack",
    "unverified": "attack, unverified",
}


@with_survey_options
def attack(
    settings: Settings,
    name: Annotated[str, typer.Argument(help=_NAMES)],
    fakes: Annotated[int, typer.Option(help="How many fake users.")] = 1000,
    targets: Annotated[int, typer.Option(help="Promote this many of the last categories.")] = 1,
    target: Annotated[
        list[str] | None,
        typer.Option(
            help="Promote this category instead. May be repeated. "
            "In a questionnaire: QUESTION or QUESTION=ANSWER."
        ),
    ] = None,
    lower: Annotated[
        bool, typer.Option("--lower", help="With `dropout`, demote the targets instead.")
    ] = False,
    vouched: Annotated[
        bool, typer.Option("--vouched", help="Require vouchers, from an issuer of the lab's own.")
    ] = False,
    file: Annotated[Path | None, typer.Option(help="A CSV file of honest users.")] = None,
    column: Annotated[str | None, typer.Option(help="The column of --file to read.")] = None,
    sweep: Annotated[
        bool, typer.Option("--sweep", help="Run `untargeted` over several sizes and budgets.")
    ] = False,
    limit: Limit = None,
    jobs: Jobs = None,
    encoding: Encoding = None,
    json: Json = False,
    plot: PlotFile = None,
) -> None:
    """Poison a survey with fake users, and measure what they gain."""
    from vldp_core.lab import attacks
    from vldp_core.lab.attacks.planting import plant
    from vldp_core.planning import read_questionnaire
    from vldp_core.sheets import read_column

    if (file is None) != (column is None):
        raise InputError("--file and --column go together")
    if sweep and (name != "untargeted" or file or lower or vouched):
        raise InputError(
            "--sweep is for the untargeted attack, without --file, --lower or --vouched"
        )
    if plot and not file and name != "untargeted":
        raise InputError("--plot shows estimates, so it needs honest users: --file and --column")
    Outputs(plot=plot).check(file)
    values = read_column(file, column, encoding=encoding) if file and column is not None else None

    if sweep:
        with progress("surveys") as show:
            rows = attacks.sweep_untargeted(
                fakes=fakes, jobs=jobs, progress=show, **unfrozen(settings)
            )
        _report_sweep(rows, json, plot)
    elif name == "plant":
        if values is None or lower or len(target or ()) > 1:
            raise InputError("plant takes honest users, with --file and --column, and one --target")
        if not is_questionnaire(settings):
            raise InputError("plant needs a --survey with a free_text question")
        whole, named = read_questionnaire(settings), target[0] if target else None
        with progress("tactics") as show:
            planted = plant(whole, values, target=named, limit=limit, progress=show)
        _report_planting(planted, json, plot)
    else:
        survey, options = _survey_or_options(name, settings)
        with progress("reports") as show:
            results = attacks.attack(
                name,
                survey,
                fakes=fakes,
                targets=target or targets,
                lower=lower,
                vouched=vouched,
                values=values,
                limit=limit,
                jobs=jobs,
                progress=show,
                **options,
            )
        _report(results, json, plot, isinstance(survey, Questionnaire))


def _survey_or_options(
    name: str, settings: Settings
) -> tuple[Survey | Questionnaire | None, Settings]:
    """Return the survey, or, if its categories must come from the data, the options for it."""
    from vldp_core.planning import read_questionnaire

    if is_options(settings):
        if name in ("bucket", "dropout"):  # These work on a hash key.
            settings = {"mechanism": "olh"} | settings
        if "categories" not in settings:
            return None, settings
    whole = read_questionnaire(settings)
    return whole.single or whole, {}


def _report(results: "AttackResults", json: bool, plot: Path | None, on_figure: bool) -> None:
    if json:
        print_json(results.to_dict())
    else:
        print(sentences.method(results.survey.summary()))
        way, lying = ("against", 0) if results.lower else ("on", 1)
        sent = "reports" if on_figure else "fakes"
        fields = {
            "attack": f"{results.attack} {way} {listing(results.targets)}",
            sent: f"{results.accepted:,} accepted, {results.refused:,} refused, "
            f"{results.withheld:,} withheld",
            "gain per fake": f"{results.gain_per_fake:.3f} ± {results.stderr:.3f}",
        }
        if results.predicted is not None:
            note = "" if on_figure else f" (lying about the input gives {lying})"
            note = " (each fake's voucher belies it)" if results.survey.vouched else note
            fields["predicted"] = f"{results.predicted:.3f}{note}"
        if results.predicted_per_accepted is not None and results.accepted:
            fields["gain per accepted"] = (
                f"{results.gain_per_accepted:.3f} ± {results.stderr_per_accepted:.3f}, "
                f"predicted {results.predicted_per_accepted:.3f}"
            )
        if results.bound is not None:
            bound = "most for one invitation" if on_figure else "bound under compact"
            fields[bound] = f"{results.bound:.3f}"
        for scenario, error in results.l1_error.items():
            fields[f"L1 error, {_SCENARIOS[scenario]}"] = f"{error:.3f}"
        print_fields(fields)
    if plot:
        from vldp_core.lab.attacks.plots import plot_estimates

        plot_estimates(plot, results)


def _report_planting(results: "PlantingResults", json: bool, plot: Path | None) -> None:
    if json:
        print_json(results.to_dict())
    else:
        among = f"among {results.honest:,} honest users, under {results.protocol}"
        print(f"The fewest fakes that planted {quoted(results.string)} {among}")
        cells = [
            (cost.tactic, f"{cost.invitations:,}", f"{cost.accepted:,}", f"{cost.share:.1%}")
            if cost.invitations
            else (cost.tactic, "failed", "", "")
            for cost in results.costs
        ]
        print_table(("tactic", "invitations", "accepted reports", "share shown"), cells)
    if plot:
        from vldp_core.lab.attacks.plots import plot_planting

        plot_planting(plot, results)


def _report_sweep(rows: "list[AttackResults]", json: bool, plot: Path | None) -> None:
    scenarios = {key: label for key, label in _SCENARIOS.items() if key in rows[0].l1_error}
    if json:
        print_json({"rows": [row.to_dict() for row in rows]})
    else:
        print(f"L1 error of the estimated shares under {rows[0].survey.protocol}, 10% fake users")
        cells = [
            (
                row.survey.mechanism,
                len(row.survey.categories),
                f"{row.survey.epsilon:g}",
                *(f"{row.l1_error[key]:.3f}" for key in scenarios),
            )
            for row in rows
        ]
        print_table(("mechanism", "d", "ε", *scenarios.values()), cells)
    if plot:
        from vldp_core.lab.attacks.plots import plot_l1_errors

        plot_l1_errors(plot, rows, scenarios)
