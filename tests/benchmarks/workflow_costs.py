#!/usr/bin/python3
"""What each step of the Snakemake workflow costs for a simulated plasma run, and how the gathering steps grow."""

import tempfile
from pathlib import Path
from typing import Any

from pyquant.cohorts import simulate_cohort
from pyquant.programs import command, measure


def show(step: str, tool: str, **options: Any) -> None:
    print(f"| {step} | %.2f s | %.0f MB |" % measure(command(tool, threads=2, **options)), flush=True)


def copies(source: Path, name: str, count: int) -> list[Path]:
    """The file of one run, under many runs' names."""
    text = source.read_text()
    paths = [source.with_name(f"copy{n}{source.suffix}") for n in range(count)]
    for path in paths:
        path.write_text(text.replace(name, path.stem))
    return paths


def main(folder: Path) -> None:
    cohort = simulate_cohort(folder, 8000, 1200)
    targets, reference, study = folder / "targets.tsv", folder / "reference.tsv", folder / "study.mzTab"
    tables = [spectra.with_suffix(".tsv") for spectra in cohort.spectra]
    show("Targets, from six runs", "IonExtractor", ids=cohort.ids, out_targets=targets)
    for spectra, ids, table in zip(cohort.spectra, cohort.ids, tables):
        step = f"Extract {spectra.stat().st_size / 1e6:.0f} MB"
        show(step, "IonExtractor", in_=spectra, ids=ids, targets=targets, out_table=table)
    show("Reference, from six runs", "ResponseCorrector", in_=tables, out_reference=reference)
    corrected = folder / "run1.consensusXML"
    step = f"Correct {len(tables[0].read_text().splitlines())} ions"
    show(step, "ResponseCorrector", in_=tables[0], reference=reference, out=corrected, out_report=folder / "report")
    for count in (100, 1000):
        maps = copies(corrected, "run1", count)
        step = f"Gather {count} runs of {corrected.stat().st_size / 1e6:.1f} MB"
        show(step, "ResponseCorrector", in_=maps, method="none", out_mztab=study, out_proteins=folder / "proteins")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
