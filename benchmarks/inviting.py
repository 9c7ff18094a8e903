"""The CPU time and peak memory of `vldp invite` and `vldp progress`, as a list of people grows.

Give the largest number of people as an argument; it is a million by default.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

SURVEY = f"""
epsilon = 2
[groups]
team = {[f"team {number}" for number in range(20)]}
site = {[f"site {number}" for number in range(10)]}
[[questions]]
name = "happy"
text = "Happy?"
choices = ["yes", "no"]
"""
LINKS = "--url https://survey.example.org --csv"
COMMANDS = {
    "invite --count --csv": f"invite plain --count {{count}} {LINKS} numbered.csv",
    "invite --people": f"invite poll --people staff.csv --id email {LINKS} links.csv",
    "progress": "progress poll --people staff.csv --id email",
    "progress --csv, on the links": f"progress poll --people links.csv --id email {LINKS} left.csv",
}


def measure(command: str, folder: Path) -> tuple[float, float]:
    """Return a command's CPU seconds and its peak memory in MiB."""
    arguments = [sys.executable, "-m", "vldp_core.cli", *command.split()]
    quiet = subprocess.DEVNULL
    child = subprocess.Popen(arguments, cwd=folder, stdout=quiet, stderr=quiet)  # noqa: S603
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise SystemExit(f"vldp {command} failed")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit


def prepare(folder: Path, count: int) -> None:
    (folder / "survey.toml").write_text(SURVEY)
    for command in ("init poll --survey survey.toml", "init plain --categories 2", "reopen poll"):
        measure(command, folder)
    with (folder / "staff.csv").open("w") as file:
        file.write("email,name,phone,team,site\n")
        for n in range(count):
            file.write(f"p{n}@example.org,Person {n},0{n:09},team {n % 20},site {n // 20 % 10}\n")


def main() -> None:
    most = int(sys.argv[1]) if len(sys.argv) > 1 else 10**6
    print("| command | people | CPU | peak memory |\n|---|---|---|---|")
    for count in (most // 100, most):
        with tempfile.TemporaryDirectory() as name:
            prepare(folder := Path(name), count)
            for title, command in COMMANDS.items():
                seconds, memory = measure(command.format(count=count), folder)
                print(f"| `{title}` | {count:,} | {seconds:.1f} s | {memory:.0f} MiB |", flush=True)


if __name__ == "__main__":
    main()
