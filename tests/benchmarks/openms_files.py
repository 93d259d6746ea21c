#!/usr/bin/python3
"""Gives each consensusXML and featureXML under a folder to the tools, and compares our reader with OpenMS's."""

import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from pyquant.programs import BUILD, CORRUPT, EMPTY, ENVIRONMENT, ILLEGAL, INCOMPATIBLE, MISSING, command, execute

TOOLS = {".consensusXML": ["ResponseCorrector", "IsobaricSummarizer", "InteQuan"], ".featureXML": ["ProteoProfiler"]}


def outcome(tool: str, path: Path, folder: str) -> str:
    arguments = command(tool, in_=path, out=f"{folder}/o.consensusXML", out_mztab=f"{folder}/o.mzTab")
    done = subprocess.run(arguments, capture_output=True, text=True, errors="replace", timeout=60, env=ENVIRONMENT)
    if done.returncode == 0:
        return "processed"
    if done.returncode in (CORRUPT, EMPTY, ILLEGAL, MISSING, INCOMPATIBLE) and "Error: " in done.stderr:
        return "refused with a message"
    print(f"{tool} on {path} exits with {done.returncode}: {done.stderr}")
    return "FAULT"


def main() -> None:
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for path in sorted(p for p in Path(sys.argv[1]).rglob("*") if p.suffix in TOOLS):
            counts.update(f"{tool}: {outcome(tool, path, folder)}" for tool in TOOLS[path.suffix])
            printed = execute([str(BUILD / "tests" / "compare_readers"), str(path)]).strip().splitlines()
            counts[f"Readers: {printed[-1]}"] += 1
            if printed[-1] != "same":
                print(path.name, *printed[-2:], sep=": ")
    for what, count in sorted(counts.items()):
        print(f"| {what} | {count} |")


if __name__ == "__main__":
    main()
