#!/usr/bin/python3
"""Precision and accuracy of the isobaric tools on public data. The argument is the data folder."""

import sys
import tempfile
from collections import defaultdict
from itertools import groupby
from pathlib import Path

import numpy as np

from pyquant.files import Matrix, Rows, number, read_matrix, read_rows, write_rows
from pyquant.formats import check_consensus_xml, check_mztab
from pyquant.programs import run


def summarize(folder: Path, name: str, scratch: Path, **options: object) -> Matrix:
    run(
        "IsobaricSummarizer",
        0,
        in_=folder / f"{name}.tsv.gz",
        design=folder / f"{name}.design.tsv",
        out_proteins=scratch / "proteins.tsv",
        threads=2,
        **options,
    )
    return read_matrix(scratch / "proteins.tsv")


def report_tumours(folder: Path, scratch: Path) -> None:
    design = {row["Sample"]: row for row in read_rows(folder / "cptac-whim.design.tsv")}
    results = {"median_sweep": summarize(folder, "cptac-whim", scratch, method="median_sweep", min_spectra=3)}
    enough = results["median_sweep"]
    for method in ("median_sweep", "weighted_sweep"):
        results[method] = summarize(folder, "cptac-whim", scratch, method=method)
    print("| cptac-whim | Method | Within-tumour SD | Median tumour difference |")
    for plex in "12":
        tumours = [
            [design[c]["Fraction_Group"] == plex and design[c]["MSstats_Condition"] == tumour for c in enough.columns]
            for tumour in ("WHIM2", "WHIM16")
        ]
        chosen = {p for p, values in zip(enough.proteins, enough.values) if not np.isnan(values[tumours[0]]).any()}
        for method, matrix in results.items():
            a, b = (np.log2(matrix.values[[p in chosen for p in matrix.proteins]][:, tumour]) for tumour in tumours)
            sd = np.sqrt((a.var(axis=1, ddof=1) + b.var(axis=1, ddof=1)) / 2)
            difference = np.abs(a.mean(axis=1) - b.mean(axis=1))
            print(f"| plex {plex} | {method} | {np.median(sd):.4f} | {np.median(difference):.4f} |")


def report_series(folder: Path, scratch: Path) -> None:
    for method in ("median_sweep", "weighted_sweep"):
        matrix = summarize(folder, "ceruloplasmin", scratch, method=method)
        for name, accession in (("rat", "P13635"), ("mouse", "Q61147")):
            values = matrix[accession][:4]
            print(f"ceruloplasmin set1, {method}, {name}:", " : ".join(f"{v:.2f}" for v in values / values.min()))


def report_spike_ins(folder: Path, scratch: Path) -> None:
    summarize(folder, "ups1-hela", scratch, loading="none")
    run(
        "ProteinAssociator",
        in_=scratch / "proteins.tsv",
        design=folder / "ups1-hela.design.tsv",
        outcome="ups_amount",
        out=scratch / "numeric.tsv",
    )
    run(
        "ProteinAssociator",
        in_=scratch / "proteins.tsv",
        design=folder / "ups1-hela.design.tsv",
        outcome="MSstats_Condition",
        case="1",
        control="0.125",
        out=scratch / "levels.tsv",
    )
    print("| ups1-hela | n | q for the amount | log2 of 1 over 0.125 | q |")
    for numeric, levels in zip(read_rows(scratch / "numeric.tsv"), read_rows(scratch / "levels.tsv")):
        print(
            f"| {numeric['protein']} | {numeric['n']} | {number(numeric['q_value']):.2g} "
            f"| {number(levels['estimate']):.3f} | {number(levels['q_value']):.2g} |"
        )


def msstats_rule(rows: Rows, design: Rows) -> dict[str, dict[str, float]]:
    """The median of a protein's log2 reporters in each channel, less the mean of its plex's reference channels."""
    labels = sorted({row["channel"] for row in rows}, key=lambda name: (name[:3], name[3:] == "C"))
    assay = {(Path(d["Spectra_Filepath"]).stem, labels[int(d["Label"]) - 1]): d for d in design}
    logs = defaultdict(list)
    for row in (row for row in rows if number(row["intensity"]) > 0):
        logs[row["protein"], Path(row["run"]).stem, row["channel"]].append(np.log2(float(row["intensity"])))
    medians = {key: float(np.median(values)) for key, values in logs.items()}
    result: dict[str, dict[str, float]] = defaultdict(dict)
    for (protein, name, channel), value in medians.items():
        pools = [medians.get((protein, *key), np.nan) for key, d in assay.items()
                 if key[0] == name and d["MSstats_Condition"] == "Norm"]
        if own := assay.get((name, channel)):
            result[protein][f"{own['Sample']}_{own['Fraction_Group']}"] = value - float(np.nanmean(pools))
    return result


def report_bridges(folder: Path, scratch: Path) -> None:
    """Odd plexes lose their two lowest amounts but for one channel, and even ones their two highest."""
    design, kept = read_rows(folder / "ups1-hela.design.tsv"), []
    for _, channels in groupby(design, lambda row: row["Fraction_Group"]):
        plex = list(channels)
        samples = sorted((d for d in plex if d["MSstats_Condition"] != "Norm"), key=lambda d: float(d["ups_amount"]))
        lost = samples[1:4] if int(plex[0]["Fraction_Group"]) % 2 else samples[4:7]
        kept += [{**d, "Sample": f"s{d['Label']}", "is_excluded": str(int(d in lost))} for d in plex]
    source, out = folder / "ups1-hela.tsv.gz", scratch / "proteins.tsv"
    results = {"MSstatsTMT's rule": msstats_rule(read_rows(source), kept)}
    for across in ("none", "reference"):
        run("IsobaricSummarizer", in_=source, design=write_rows(scratch / "design.tsv", kept), loading="none",
            across_plexes=across, out_proteins=out)
        matrix = read_matrix(out)
        results[across] = {p: dict(zip(matrix.columns, np.log2(matrix[p]))) for p in matrix.proteins}
    groups = [[f"{d['Sample']}_{d['Fraction_Group']}" for d in kept if d["MSstats_Condition"] == level
               and d["is_excluded"] == "0"] for level in {d["MSstats_Condition"] for d in kept} - {"Norm"}]
    print("| ups1-hela, unequal plexes | Mean SD within an amount, spiked | Constant |")
    for name, result in results.items():
        sds = [np.mean([np.nanstd([values.get(a, np.nan) for a in group], ddof=1) for group in groups
                        for protein, values in result.items() if ("ups" in protein) == spiked])
               for spiked in (True, False)]
        print(f"| {name} | {sds[0]:.3f} | {sds[1]:.3f} |")


def main(data: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for report in (report_tumours, report_series, report_spike_ins, report_bridges):
            report(data / "isobaric", scratch)
        print(
            run(
                "IsobaricSummarizer",
                in_=data / "formats" / "openms-tmt10.consensusXML",
                out=scratch / "o.consensusXML",
                design=data / "formats" / "openms-tmt10.design.tsv",
                out_mztab=scratch / "o.mzTab",
            )
        )
        check_consensus_xml(scratch / "o.consensusXML", quantify=False)
        check_mztab(scratch / "o.mzTab")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
