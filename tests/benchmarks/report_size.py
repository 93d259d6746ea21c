#!/usr/bin/python3
"""The size of the reports of 1,000 simulated runs, and the time that Chromium takes to draw them."""

import tempfile
import time
from pathlib import Path

from pyquant.browser import start_browser
from pyquant.programs import run, simulate


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        simulate("label-free", folder / "free", samples=1000, ions=3000, table=0)
        simulate("feature-maps", folder / "map", maps=1000, features=1000)
        simulate("isobaric", folder / "plex", plexes=125, table=0)
        simulate("targeted", folder / "srm", subjects=334, aliquots=3)
        browser = start_browser(folder)
        for tool, study, pattern in (
            ("ResponseCorrector", "free", "*XML"),
            ("ProteoProfiler", "map", "*XML"),
            ("IsobaricSummarizer", "plex", "*XML"),
            ("InteQuan", "srm", ".tsv"),
        ):
            page = folder / f"{tool}.html"
            run(
                tool,
                in_=sorted(folder.glob(study + pattern)),
                design=folder / f"{study}.design.tsv",
                out_report=page,
                threads=2,
            )
            start = time.perf_counter()
            browser.get(page.as_uri())
            browser.get_screenshot_as_png()
            print(f"| {tool} | {page.stat().st_size / 1e6:.1f} MB | {time.perf_counter() - start:.1f} s |")
        browser.quit()


if __name__ == "__main__":
    main()
