"""Prints the Python API and the command line, as found by introspection.

The arguments are further public names, beyond what the public modules export.
"""

import dataclasses
import inspect
import json
import pkgutil
import re
import sys
import typing

import typer

import vldp
from vldp import collector, lab
from vldp_core import groups
from vldp_core.cli import app

INTERNAL = {"Survey.engine", "Survey.table", "Survey.vouched", "findings", "writeup", "final_waves"}
INTERNAL |= {
    f"Questionnaire.{field}"
    for field in ("single", "scopes", "parts", "groupings", "translations", "waves")
}
"""So is whatever has a docstring that ends with "Internal.". A field has none at run time."""
CONSTRUCTED_BY_USERS = ("vldp_core.groups", "vldp_core.errors")
OPERATORS = {"__len__", "__iter__", "__contains__", "__getitem__", "__call__", "__hash__"}


class Role(typing.NamedTuple):
    """An instance whose class is not exported, and so may change its name."""

    name: str
    instance: object


def is_ours(kind):
    return kind.__module__.startswith("vldp_core")


def shown(value):
    if value is inspect.Parameter.empty:
        return "required"
    return "a function" if callable(value) else repr(value)


def arguments(function):
    found = {}
    for position, it in enumerate(inspect.signature(function).parameters.values()):
        if it.kind == it.VAR_KEYWORD:
            for options in typing.get_args(it.annotation):
                found |= {name: {"default": "unset"} for name in options.__annotations__}
        elif it.name != "self":
            found[it.name] = {
                "default": "unset" if it.kind == it.VAR_POSITIONAL else shown(it.default)
            }
            found[it.name]["by name"] = it.kind in (it.POSITIONAL_OR_KEYWORD, it.KEYWORD_ONLY)
            if it.kind != it.KEYWORD_ONLY:
                found[it.name]["position"] = position
    return {"arguments": found}


def members(owner, name):
    kind = owner if inspect.isclass(owner) else type(owner)
    for member in dir(owner):
        doc = getattr(kind, member, None).__doc__ or ""
        is_internal = {member, f"{name}.{member}"} & INTERNAL or doc.endswith("Internal.")
        if (member in OPERATORS or member[0] != "_") and not is_internal:
            yield member, getattr(owner, member, None)


def describe(thing):
    if inspect.isfunction(thing) or inspect.ismethod(thing):
        return arguments(thing)
    if not inspect.isclass(thing):
        return {}
    found = {
        "members": {name: describe(it) for name, it in members(thing, thing.__name__)},
        "abstract": sorted(getattr(thing, "__abstractmethods__", ())),
        "hashable": thing.__hash__ is not None,
    }
    if issubclass(thing, Exception):
        found["bases"] = {base.__name__: {} for base in thing.__mro__}
    elif thing.__module__.startswith(CONSTRUCTED_BY_USERS):
        found |= arguments(thing)
    if issubclass(thing, tuple):
        found["unpacks to"] = thing._fields
    if dataclasses.is_dataclass(thing):
        found["fields"] = {it.name: {} for it in dataclasses.fields(thing)}
        found["positional fields"] = dict(enumerate(thing.__match_args__))
    return found


def instances():
    survey = vldp.plan(["yes", "no"], mechanism="krr")
    client, session = survey.client("yes", participant=b"a"), survey.collector(participant=b"a")
    message = client.start()
    while message is not None:
        message = client.receive(session.receive(message))
    run = vldp.run(["yes"], survey, jobs=1)
    attack = lab.attack("mga", survey, fakes=2, values=["yes"], jobs=1)
    yield from (survey, survey.categories, survey.tally(), client, session, session.verdict)
    yield from (run, run.estimates[0], attack, groups.list_backends()[0])
    if hasattr(vldp, "plan_questionnaire"):
        yield from questionnaire_instances()


def questionnaire_instances():
    questions = [
        {"name": "smoker", "text": "Do you?", "choices": ["yes", "no"], "optional": True},
        {"name": "visits", "text": "How often?", "range": [0, 20]},
    ]
    questionnaire = vldp.plan_questionnaire(questions, epsilon=4)
    table = {"smoker": ["yes", "no"] * 200, "visits": [0, 9] * 200}
    results = vldp.run(table, questionnaire, simulate=True, seed=1)
    forecast = vldp.forecast(questionnaire, margin=0.05)
    yield from (questionnaire, results, Role("a forecast", forecast))
    yield Role("a result", results["smoker"])
    yield Role("a share", results["smoker"].estimates[0])
    yield Role("a mean", results["visits"].mean)


def with_role(it):
    return it if isinstance(it, Role) else Role(type(it).__name__, it)


def attributes(instance):
    """What an instance has, with the type of each value and the arguments of each method."""
    return {
        name: describe(it) if callable(it) else {"is": {} if it is None else kinds(it)}
        for name, it in members(instance, type(instance).__name__)
        if is_ours(type(instance)) and name not in OPERATORS
    }


def kinds(value):
    return {kind.__name__: {} for kind in type(value).__mro__ if not is_ours(kind)}


def default_of(flag):
    """A command that must know whether a number was given states its default in the help."""
    if flag.required:
        return "required"
    stated = re.search(r"\[default: (\d+)]", flag.help or "")
    return stated[1] if stated and flag.default is None else repr(flag.default)


def flags(command):
    found, positional = {}, 0
    for it in command.params:
        facts = {
            "default": default_of(it),
            "takes a value": not getattr(it, "is_flag", False),
            "reads": {name: {} for name in re.findall(r"VLDP_\w+", f"{it.envvar} {it.help}")},
        } | ({"repeats": True} if it.multiple else {})
        if it.param_type_name == "argument":
            found[f"argument {(positional := positional + 1)}"] = facts
        else:
            found |= dict.fromkeys([*it.opts, *it.secondary_opts], facts)
    commands = getattr(command, "commands", {})
    return {"arguments": found} | {name: flags(it) for name, it in commands.items()}


if __name__ == "__main__":
    modules = {"vldp": vldp, "vldp.collector": collector, "vldp.lab": lab, groups.__name__: groups}
    names = [f"{path}:{name}" for path, module in modules.items() for name in module.__all__]
    surface = {
        "names": {name: describe(pkgutil.resolve_name(name)) for name in (*names, *sys.argv[1:])},
        "instances": {role: attributes(it) for role, it in map(with_role, instances())},
        "commands": flags(typer.main.get_command(app)),
    }
    print(json.dumps(surface))
