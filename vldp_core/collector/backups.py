"""A whole survey in one file, and back."""

import os
from contextlib import nullcontext
from pathlib import Path

from vldp_core.collector import files, served
from vldp_core.collector.folder import BACKED_UP, KEY_FILE, Directory, Folder, creating
from vldp_core.errors import InputError
from vldp_core.extras import require_storage
from vldp_core.text import printable


def backup(directory: Directory, file: str | os.PathLike[str], *, db: str | None = None) -> None:
    """Write the folder and the database, as of one moment, to a new file for its owner only.

    Collectors may go on serving meanwhile.
    """
    require_storage("a backup")
    from vldp_core.collector.storage import backup_file
    from vldp_core.collector.storage.urls import locate

    folder, path, name = Folder.open(directory), Path(file), printable(str(file))
    if os.path.lexists(path) or path.resolve() in map(Path.resolve, files_in_use(directory, db)):
        raise InputError(f"{name} exists or is the survey's own; choose another name")
    folder.operator_token()
    try:
        present = [own for own in BACKED_UP if (folder.path / own).exists()]
        contents = {own: (folder.path / own).read_bytes() for own in present}
        with files.drafting(path) as draft:
            backup_file.write(draft, contents, folder, locate(db, folder.path))
    except OSError as error:
        raise InputError(f"cannot back up to {name}: {error.strerror}") from None


def restore(directory: Directory, file: str | os.PathLike[str], *, db: str | None = None) -> None:
    """Bring a survey back from a backup alone, into an empty database of either kind.

    `directory` is made, unless it is that survey's folder already. Nothing is overwritten.
    """
    require_storage("a restore")
    from vldp_core.collector.storage import backup_file
    from vldp_core.collector.storage.urls import locate

    database, key = locate(db, Path(directory)), Path(directory, KEY_FILE)
    with backup_file.read(Path(file)) as found:
        contents = {name: found.contents[name] for name in BACKED_UP if name in found.contents}
        survived = key.is_file() and key.read_bytes() == contents.get(KEY_FILE)
        with nullcontext() if survived else creating(directory, contents):
            found.load(Folder.open(directory), database)


def files_in_use(directory: Directory, db: str | None) -> list[Path]:
    """List the files that hold a survey, which no output may overwrite."""
    require_storage("reading a survey's database")
    from vldp_core.collector.storage.sqlite import files_of
    from vldp_core.collector.storage.urls import locate

    folder = Path(directory)
    others = [file for name in served.databases(folder) for file in files_of(folder / name)]
    databases = [*locate(None, folder).files, *locate(db, folder).files, *others]
    return [*(folder / name for name in BACKED_UP), *databases]
