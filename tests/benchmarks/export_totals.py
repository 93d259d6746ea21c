"""Holds the total intensity of each run and peptide of real exports against a separate reading."""

import re
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from exports import residues, signals_in

from pyquant.files import Rows, read_rows
from pyquant.programs import run


@dataclass
class Export:
    sequence: str
    intensities: str  # A pattern of columns. Its group is the run, if no column has that.
    run: str = ""
    one_of: str = ""  # Columns that rows share when only the strongest, or the first, counts.
    unless: Callable[[dict[str, str]], bool] = lambda row: False
    tool: str = "ResponseCorrector"


def marked(row: dict[str, str]) -> bool:
    return row["Reverse"] == "+"


def rejected(row: dict[str, str]) -> bool:
    return (
        row["Rank"] != "1"
        or row["PSM.Ambiguity"] in ("Rejected", "Unconsidered")
        or row.get("Confidence", "High") != "High"
    )


EVIDENCE = Export(
    "Sequence", "Intensity", "Raw file", "Raw file,Modified sequence,Charge,Retention time,Intensity", marked
)
PSM = "Spectrum.File,Annotated.Sequence,Modifications,Charge"
TMT = "IsobaricSummarizer"
EXPORTS = {
    "alphadia110-matrix.tsv": Export("sequence", "(LFQ.*)", "", "mod_seq_charge_hash"),
    "alphadia181-report.tsv": Export("sequence", "sum_ms1_intensity", "run"),
    "diann18-silac.excerpt.csv": Export("Modified.Sequence", "Precursor.Quantity", "Run", tool="InteQuan"),
    "diann19-report.tsv": Export("Stripped.Sequence", "Precursor.Quantity", "Run"),
    "fragpipe-combined_ion.tsv": Export("Peptide Sequence", "(.*) Intensity"),
    "fragpipe-lfq.psm.tsv": Export("Peptide", "Intensity", "Spectrum", "Peptide,Assigned Modifications,Charge"),
    "fragpipe-msstatstmt.tsv": Export("Peptide.Sequence", "Channel.*", "Spectrum.Name", tool=TMT),
    "fragpipe-tmt-is-used.psm.tsv": Export("Peptide", ".*TMT1", "Spectrum", "", lambda r: r["Is Used"] == "false", TMT),
    "maxdia-evidence.txt": EVIDENCE,
    "maxquant-short-rows-galaxy.txt": EVIDENCE,
    "maxquant-short-rows.txt": EVIDENCE,
    "maxquant251-evidence.txt": EVIDENCE,
    "maxquant-tmt-evidence.tsv": Export("Sequence", "Reporter.intensity.corrected.*", "Raw.file", "", marked, TMT),
    "msstatstmt-channel0.txt": Export("PeptideSequence", "Intensity", "Run", tool=TMT),
    "pd-lfq-psms.tsv": Export("Sequence", "Precursor.Area", "Spectrum.File", PSM, rejected),
    "pd-lfq-r-friendly-psms.tsv": Export("Annotated.Sequence", "Precursor.Abundance", "Spectrum.File", PSM, rejected),
    "pd-silac-psms.tsv": Export(
        "Annotated.Sequence",
        "Precursor.Abundance",
        "Spectrum.File",
        PSM,
        lambda r: rejected(r) or not r["Quan.Channel"],
        "InteQuan",
    ),
    "pd-tmt-r-friendly-psms.tsv": Export(
        "Sequence", "Abundance.*", "Spectrum.File", "Spectrum.File,First.Scan", rejected, TMT
    ),
    "pd1-psms.csv": Export("Sequence", "Precursor.Area", "Spectrum.File", PSM.replace("Annotated.", ""), rejected),
    "peaks-features.csv": Export("Peptide", "(.*raw) Normalized Area"),
    "sage-lfq.tsv": Export("peptide", "(LFQ.*)"),
    "skyline-hye124.tsv": Export("ModifiedSequence", "TotalArea", "FileName"),
    "spectronaut.csv": Export(
        "PEP.StrippedSequence", "F.PeakArea", "R.FileName", "", lambda r: r["F.ExcludedFromQuantification"] == "TRUE"
    ),
}


def totals(signals: Iterable[tuple[str, str, float]]) -> dict[tuple[str, str], float]:
    sums: dict[tuple[str, str], float] = {}
    for name, sequence, value in signals:
        key = re.split("[./]", name)[0], residues(sequence)
        sums[key] = sums.get(key, 0) + (value if value > 0 else 0)
    return {key: value for key, value in sums.items() if value > 0}


def expected(rows: Rows, export: Export) -> dict[tuple[str, str], float]:
    columns = [match for name in rows[0] if (match := re.fullmatch(export.intensities, name))]
    kept: dict[Any, tuple[str, str, float]] = {}
    for number, row in enumerate(row for row in rows if not export.unless(row)):
        for column in columns:
            key = column[0], *([row[name] for name in export.one_of.split(",")] if export.one_of else [str(number)])
            value = float(row[column[0]]) if re.match(r"\d", row[column[0]] or "") else 0
            if value > kept.get(key, ("", "", 0))[2]:
                kept[key] = row[export.run] if export.run else column[1], row[export.sequence], value
    return totals(kept.values())


def check_exports(folder: Path, out: Path) -> None:
    for name, export in EXPORTS.items():
        path = folder / f"{name}.gz"
        method = {"ResponseCorrector": "none", "InteQuan": "raw", TMT: "median_sweep"}[export.tool]
        run(export.tool, in_=path, out=out, method=method, max_q_value=1, keep_contaminants=True)
        ours = totals((signal[0], signal[1], signal[3]) for signal in signals_in(out, export.tool))
        theirs = expected(read_rows(path, "," if name.endswith("csv") else "\t"), export)
        wrong = [key for key in ours | theirs if not np.isclose(ours.get(key, 0), theirs.get(key, 0), rtol=1e-6)]
        print(
            f"| {name} | {len(theirs)} sums | {len(wrong)} differ |",
            *((key, ours.get(key), theirs.get(key)) for key in wrong[:2]),
        )


def check_sdrfs(folder: Path, matrix: Path) -> None:
    """A design that is read gets as far as the matrix, which does not fit it."""
    matrix.write_text("protein\tx\nP\t1\n")
    outcomes = Counter[bool]()
    for path in sorted(folder.rglob("*sdrf.tsv*")):
        try:
            run("PrecisionAssessor", 11, in_=matrix, design=path, out=matrix.with_name("out.tsv"))
            outcomes[True] += 1
        except AssertionError as refusal:
            outcomes[False] += 1
            print(*re.findall("Error: .*/(.*sdrf.tsv.*)", str(refusal)))
    print(f"{outcomes[False]} of {outcomes.total()} SDRF files are refused")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        if Path(sys.argv[1], "exports").exists():
            check_exports(Path(sys.argv[1], "exports"), Path(scratch, "out.consensusXML"))
        check_sdrfs(Path(sys.argv[1]), Path(scratch, "matrix.tsv"))
