"""A whole survey in one file, and back."""

import os
import secrets
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path

from vldp_core.collector.folder import (
    BACKED_UP,
    INVITED_FILE,
    KEY_FILE,
    POLICY_FILE,
    SERVED_FILE,
    SURVEY_FILE,
    TOKEN_FILE,
    UNKNOWN_DATABASE,
    WORDS_FILE,
    Folder,
    Served,
    add_to_folder,
    parse_token,
    read_id_column,
    read_min_reports,
    read_served,
    read_survey,
)
from vldp_core.collector.private_files import Directory, parse_key, read_text
from vldp_core.errors import InputError
from vldp_core.extras import require_storage
from vldp_core.files import trying_to
from vldp_core.parsing import parse_toml
from vldp_core.text import printable, warn


def backup(directory: Directory, file: str | os.PathLike[str], *, db: str | None = None) -> None:
    """Write the folder and the database, as of one moment, to a new file for its owner only.

    Collectors may go on serving meanwhile.
    """
    require_storage("a backup")
    from vldp_core.collector.storage import backup_format
    from vldp_core.collector.storage.urls import locate

    folder, path, name = Folder.open(directory), Path(file), printable(str(file))
    if os.path.lexists(path) or path.resolve() in map(Path.resolve, files_in_use(directory, db)):
        raise InputError(f"{name} exists or is the survey's own; choose another name")
    folder.operator_token()
    with trying_to("back up to", file):
        present = [own for own in BACKED_UP if (folder.path / own).exists()]
        contents = {own: (folder.path / own).read_bytes() for own in present}
        backup_format.write(path, contents, folder, locate(db, folder.path))


def restore(directory: Directory, file: str | os.PathLike[str], *, db: str | None = None) -> None:
    """Bring a survey back from a backup alone, into an empty database of either kind.

    `directory` is made, unless it is that survey's folder already. There, files that are missing or
    damaged come back, and a warning names any that differ from the backup. Nothing is overwritten.
    """
    require_storage("a restore")
    from vldp_core.collector.storage import backup_format, opening
    from vldp_core.collector.storage.urls import locate

    path = Path(directory)
    database = locate(db, path)
    with backup_format.read(Path(file)) as found, ExitStack() as undo:
        saved = {SERVED_FILE: Served([UNKNOWN_DATABASE]).encode()} | found.contents
        contents = {name: saved[name] for name in BACKED_UP if name in saved}
        mended = _bring_back(path, contents, undo)
        folder = Folder.open(directory)
        if opening.holds(folder, database):
            undo.pop_all()
            if mended:
                warn(f"brought back {', '.join(mended)}, and left the database as it is")
        if found.load(database):
            opening.remember(folder, database.name, just_filled=True)
        undo.pop_all()


def _bring_back(path: Path, contents: Mapping[str, bytes], undo: ExitStack) -> list[str]:
    """Write the files that the folder lacks, and return their names. Set damaged ones aside."""
    with trying_to("restore into", path):
        present = {name: (path / name).read_bytes() for name in BACKED_UP if (path / name).exists()}
        differing = [name for name in present if present[name] != contents.get(name)]
        damaged = [name for name in differing if name in contents and not _is_sound(path, name)]
        kept = [name for name in differing if name not in damaged]
        _check_whose(path, set(present), differing, kept)
        for name in damaged:
            aside = path / f"{name}.damaged-{secrets.token_hex(4)}"
            (path / name).rename(aside)
            undo.callback(aside.rename, path / name)
            warn(f"{name} was damaged, and is set aside as {aside.name}")
    if changed := [name for name in kept if name != SERVED_FILE]:
        warn(f"kept these files, which differ from the backup: {', '.join(changed)}")
    lacking = {name: contents[name] for name in contents if name in damaged or name not in present}
    add_to_folder(path, lacking, undo)
    return list(lacking)


def _check_whose(path: Path, present: set[str], differing: list[str], kept: list[str]) -> None:
    """The key says whose folder it is. Without a sound one, the survey and the token must."""
    telling = [name for name in (KEY_FILE, TOKEN_FILE, SURVEY_FILE) if name in present]
    if not telling or (KEY_FILE in telling and KEY_FILE not in differing):
        return
    others = [name for name in telling if name in kept]
    if others or set(telling) <= set(differing):
        raise InputError(
            f"{printable(str(path))} already holds a {(others or telling)[0]} that is not the "
            "backup's; choose another folder"
        )


def _is_sound(path: Path, name: str) -> bool:
    def digest() -> bytes:
        return parse_key(path / KEY_FILE, read_text(path / KEY_FILE), "survey")[0]

    readers: dict[str, Callable[[], object]] = {
        KEY_FILE: digest,
        SERVED_FILE: lambda: read_served(path),
        TOKEN_FILE: lambda: parse_token(read_text(path / TOKEN_FILE)),
        POLICY_FILE: lambda: read_min_reports(path),
        WORDS_FILE: lambda: parse_toml(read_text(path / WORDS_FILE)),
        INVITED_FILE: lambda: read_id_column(path),
        SURVEY_FILE: lambda: read_survey(path, digest()),
    }
    try:
        readers[name]()
    except (InputError, ValueError):
        return False
    return True


def files_in_use(directory: Directory, db: str | None) -> list[Path]:
    """List the files that hold a survey, which no output may overwrite."""
    require_storage("reading a survey's database")
    from vldp_core.collector.storage.sqlite import files_of
    from vldp_core.collector.storage.urls import locate

    folder = Path(directory)
    others = [file for name in read_served(folder).databases for file in files_of(folder / name)]
    databases = [*locate(None, folder).files, *locate(db, folder).files, *others]
    return [*(folder / name for name in BACKED_UP), *databases]
