#!/usr/bin/python3
"""The size of the reports of 1,000 simulated runs, and the time that Chromium takes to draw them."""

import tempfile
import time
from pathlib import Path
from typing import Any

from pyquant.browser import start_browser
from pyquant.programs import run, simulate


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        simulate("label-free", folder / "free", samples=1000, ions=30000, ions_per_protein=3, map=0)
        simulate("feature-maps", folder / "map", maps=1000, features=1000)
        simulate("isobaric", folder / "plex", plexes=125, table=0)
        simulate("targeted", folder / "srm", subjects=334, aliquots=3)
        for_comparator: dict[str, Any] = {"out_mztab": folder / "free.mzTab", "min_peptides": 1}
        browser = start_browser(folder)
        for tool, study, pattern in (
            ("ResponseCorrector", "free", ".tsv"),
            ("ProteinComparator", "free", ".mzTab"),
            ("ProteoProfiler", "map", "*XML"),
            ("IsobaricSummarizer", "plex", "*XML"),
            ("InteQuan", "srm", ".tsv"),
        ):
            page = folder / f"{tool}.html"
            printed = run(
                tool,
                in_=sorted(folder.glob(study + pattern)),
                design=folder / f"{study}.design.tsv",
                out_report=page,
                **(for_comparator if tool == "ResponseCorrector" else {}),
                threads=2,
            )
            start = time.perf_counter()
            browser.get(page.as_uri())
            browser.get_screenshot_as_png()
            print(f"| {tool} | {page.stat().st_size / 1e6:.1f} MB | {time.perf_counter() - start:.1f} s |")
            print(*(line for line in printed.splitlines() if "proteins quantified" in line))
        browser.quit()


if __name__ == "__main__":
    main()
