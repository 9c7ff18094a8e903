"""The one reader of database URLs. Its errors leave the URL out, as it may hold a password."""

import re
from pathlib import Path
from urllib.parse import unquote

from vldp_core.collector.folder import DATABASE_FILE
from vldp_core.collector.storage.database import Database
from vldp_core.collector.storage.sqlite import SQLite
from vldp_core.errors import InputError
from vldp_core.extras import require_extra

_POSTGRESQL = re.compile(
    r"(?:postgresql|postgres|postgresql\+psycopg)://"
    r"(?P<rest>(?:[^@/]*@)?(?P<hosts>[^/?]*)(?P<path>[^?]*).*)",
    re.DOTALL,
)
_OPTION_IN_LOGIN = re.compile(r"[^@/?]*\?([^@/]*&)?(ssl)?password=[^@/]*@")
"""With no `/` before the options, libpq takes what follows an `@` in them for the host."""
_PORTS = re.compile(r"[0-9]{0,5}(,[0-9]{0,5})*")
_SURROGATE = re.compile("[\ud800-\udfff]")
_UNUSABLE = "the database's URL must be postgresql://USER@HOST/NAME or sqlite:///FILE"
_ESCAPES = "in a user or password, write @ as %40, / as %2F and % as %25"
_NOT_UTF8 = "the database's URL or file name is not UTF-8 text; give it another name"


def locate(url: str | None, folder: Path) -> Database:
    """Return the database at `url`, or the folder's own, without connecting to it."""
    own = folder.absolute() / DATABASE_FILE
    if url is None:
        return SQLite(DATABASE_FILE, own)
    if parts := _POSTGRESQL.fullmatch(url.strip()):
        return _postgresql(parts)
    path = _sqlite_path(url.strip())
    name = DATABASE_FILE if path == own.resolve() else str(path)
    if _SURROGATE.search(name):
        raise InputError(_NOT_UTF8)
    return SQLite(name, path)


def _sqlite_path(url: str) -> Path:
    name, _, options = url.removeprefix("sqlite:///").partition("?")
    if not url.startswith("sqlite:///") or unquote(name) in ("", ":memory:") or "%00" in name:
        raise InputError(_UNUSABLE)
    if options:
        raise InputError(
            "the database's URL takes no options for SQLite, since vldp sets its own; remove "
            "them, or write a ? in the file's name as %3F"
        )
    return Path(unquote(name)).resolve()


def _postgresql(parts: re.Match[str]) -> Database:
    """Libpq reads it. What looks like a password gone astray is refused, lest an error show it."""
    require_extra("postgres", "PostgreSQL", "psycopg")
    import psycopg

    from vldp_core.collector.storage.postgresql import PostgreSQL

    try:
        given = psycopg.conninfo.conninfo_to_dict(f"postgresql://{parts['rest']}")
    except UnicodeError:
        raise InputError(_NOT_UTF8) from None
    except psycopg.Error:
        raise InputError(f"{_UNUSABLE}, with only libpq's options; {_ESCAPES}") from None
    hosts, ports = (str(given.get(key, "")) for key in ("host", "port"))
    is_astray = "@" in parts["hosts"] + parts["path"] or _OPTION_IN_LOGIN.match(parts["rest"])
    if is_astray or not _PORTS.fullmatch(ports):
        raise InputError(f"{_UNUSABLE}; {_ESCAPES}")
    if hosts and ports.count(",") not in (0, hosts.count(",")):
        raise InputError("the database's URL must give each host one port, or none")
    if "," in hosts:
        given.setdefault("target_session_attrs", "read-write")
    name = f"postgresql://{parts['hosts']}" + (f"/{given['dbname']}" if "dbname" in given else "")
    return PostgreSQL(name, given)
