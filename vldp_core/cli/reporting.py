"""What the commands that report on a survey share."""

import os
from collections.abc import Iterable
from pathlib import Path

from vldp_core.errors import InputError
from vldp_core.presenting import sentences
from vldp_core.presenting.saving import check_plot
from vldp_core.surveys import Survey


def check_writable(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse, before the work and not after it, a file that could not or must not be written."""
    taken = [path for path in inputs if path]
    for path in filter(None, outputs):
        if path.is_dir():
            raise InputError(f"{path} is a folder; name a file")
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {path.parent}")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"cannot write {path}: permission denied")
        if any(_same_file(path, other) for other in taken):
            raise InputError(f"{path} is in use by this command already; choose another name")
        if path.suffix.lower() == ".toml" and path.exists():
            raise InputError(
                f"{path} may be a survey file, which would be lost; choose another name"
            )
        taken.append(path)


def check_outputs(csv: Path | None, plot: Path | None, *inputs: Path | None) -> None:
    check_writable((csv, plot), inputs)
    if plot:
        check_plot(plot)


def describe(survey: Survey) -> str:
    return sentences.method(survey.summary())


def _same_file(one: Path, other: Path) -> bool:
    """Names differ for one file through a hard link, or on a disk that ignores case."""
    if one.exists() and other.exists():
        return one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)
