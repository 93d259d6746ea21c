"""Runs our tools, the simulator and OpenMS's stock tools."""

import os
import subprocess
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PRECIQUANT_BUILD", ROOT / "build"))
REFERENCE = ROOT / "tests" / "reference"
EXAMPLES = Path(os.environ.get("OPENMS_EXAMPLES", "/usr/share/doc/openms/examples"))
ENVIRONMENT = {**os.environ, "OPENMS_DISABLE_UPDATE_CHECK": "ON", "QT_QPA_PLATFORM": "offscreen"}

NOT_FOUND, CORRUPT, EMPTY, UNWRITABLE, ILLEGAL, MISSING, INCOMPATIBLE = 1, 3, 4, 5, 6, 7, 11


def command(name: str, **options: Any) -> list[str]:
    """The command line of a tool. A trailing underscore is dropped from an option's name, as in `in_`."""
    ours = BUILD / "bin" / name
    arguments = [str(ours) if ours.exists() else name]
    for option, value in options.items():
        arguments.append("-" + option.rstrip("_").replace("__", ":"))
        if value is not True:
            arguments += map(str, value if isinstance(value, (list, tuple)) else [value])
    return arguments


def execute(arguments: list[str], code: int = 0, **popen: Any) -> str:
    """Checks the exit code, and returns all that was printed."""
    popen.setdefault("env", ENVIRONMENT)
    done = subprocess.run(arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace",
                          **popen)
    assert done.returncode == code, f"{' '.join(arguments)} exited with {done.returncode}:\n{done.stdout}"
    return str(done.stdout)


def run(name: str, code: int = 0, **options: Any) -> str:
    """Each XML file that one of our tools writes is also validated against its schema."""
    printed = execute(command(name, **options), code)
    if code == 0 and (BUILD / "bin" / name).exists():
        for path in [options.get("out", ""), *options.get("out_trafo", [])]:
            if Path(path).is_file():
                schema_of(path)
    return printed


def schema_of(path: Path | str) -> str:
    """Fails for invalid XML. Empty for a file that is not XML."""
    return execute([str(BUILD / "tests" / "validate_xml"), str(path)])


def measure(arguments: list[str]) -> tuple[float, float]:
    """Wall seconds and peak megabytes of a whole process."""
    start = time.perf_counter()
    printed = execute(["/usr/bin/time", "--format", "\n%M", *arguments])
    return time.perf_counter() - start, int(printed.split()[-1]) / 1024


def simulate(kind: str, prefix: Path, **settings: float) -> Path:
    execute([str(BUILD / "tests" / "simulate"), kind, str(prefix), *(f"{k}={v}" for k, v in settings.items())])
    return prefix
