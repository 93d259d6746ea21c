#!/usr/bin/python3
"""Precision and accuracy of ResponseCorrector on public data. The argument is the data folder; see docs/benchmarks.md.

Probe ions are those whose sequence has a CRC-32 divisible by 4. They are kept out of the fit, so overfitting cannot
lower their scatter.
"""

import sys
import tempfile
import warnings
import zlib
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from pyquant.files import Array, Matrix, Rows, number, read_matrix, read_rows, write_rows
from pyquant.formats import check_consensus_xml, check_mztab
from pyquant.programs import run

SETS = ("proteobench-dda", "proteobench-aif", "lfqbench")
PEPTIDE_BINS = ((2, 4), (5, 9), (10, 19), (20, 10**6), (5, 10**6), (10, 10**6))


def is_probe(sequence: str) -> bool:
    return zlib.crc32(sequence.encode()) % 4 == 0


def by_condition(matrix: Matrix, design: Path) -> list[Array]:
    condition = {row["Sample"]: row["MSstats_Condition"] for row in read_rows(design)}
    return [matrix.values[:, [condition[c] == level for c in matrix.columns]] for level in "AB"]


def probe_sd(ions: Matrix, design: Path) -> float:
    probes = [is_probe(row["sequence"]) for row in ions.rows]
    return float(np.nanmedian([np.log2(part[probes]).std(axis=1, ddof=1) for part in by_condition(ions, design)]))


def species_change(matrix: Matrix, design: Path, species: str) -> float:
    a, b = (np.nanmean(np.log2(part), axis=1) for part in by_condition(matrix, design))
    return float(np.nanmedian((a - b)[[species in protein for protein in matrix.proteins]]))


def report_correction(folder: Path, name: str, scratch: Path) -> None:
    source, design = folder / f"{name}.tsv.gz", folder / f"{name}.design.tsv"
    marked = write_rows(
        scratch / "marked.tsv",
        ({**row, "protein": "PROBE"} if is_probe(row["sequence"]) else row for row in read_rows(source)),
    )
    for method in ("none", "median", "pairwise", "joint"):
        common = {"design": design, "method": method, "threads": 2}
        run("ResponseCorrector", 0, in_=marked, exclude_from_fit="^PROBE$", out_peptides=scratch / "ions.tsv", **common)
        run("ResponseCorrector", 0, in_=source, out_proteins=scratch / "proteins.tsv", **common)
        proteins = read_matrix(scratch / "proteins.tsv")
        differences = " | ".join(f"{species_change(proteins, design, s):.3f}" for s in ("_HUMAN", "_YEAS", "_ECOLI"))
        print(f"| {name} | {method} | {probe_sd(read_matrix(scratch / 'ions.tsv', 4), design):.4f} | {differences} |")


def protein_cvs(matrix: Matrix, design: Path) -> Array:
    return np.array([100 * part.std(axis=1, ddof=1) / part.mean(axis=1) for part in by_condition(matrix, design)])


def report_rollups(folder: Path, name: str, scratch: Path) -> None:
    design, out = folder / f"{name}.design.tsv", scratch / "proteins.tsv"
    for rollup in ("ratio_matrix", "robust"):
        run("ResponseCorrector", in_=folder / f"{name}.tsv.gz", design=design, protein_method=rollup, out_proteins=out)
        cvs = protein_cvs(read_matrix(out), design)
        print(f"| {name} | {rollup} | {np.nanmedian(cvs):.2f} | {np.nanmean(cvs):.2f} |")


def report_proteins(folder: Path, scratch: Path) -> None:
    design, out = folder / "proteobench-dda.design.tsv", scratch / "proteins.tsv"
    print("\n| Median (mean) protein CV, %, by peptides | 2-4 | 5-9 | 10-19 | 20+ | 5+ | 10+ |")
    for method, rollup in (
        ("median", "robust"),
        ("pairwise", "ratio_matrix"),
        ("joint", "ratio_matrix"),
        ("joint", "robust"),
    ):
        run(
            "ResponseCorrector",
            in_=folder / "proteobench-dda.consensusXML.gz",
            design=design,
            method=method,
            protein_method=rollup,
            out_proteins=out,
            out_mztab=scratch / "o.mzTab",
            out=scratch / "o.consensusXML",
        )
        counts = np.array([int(row["opt_global_unique_peptides"]) for row in check_mztab(scratch / "o.mzTab")[1]])
        cvs = protein_cvs(read_matrix(out), design)
        bins = [cvs[:, (counts >= low) & (counts <= high)] for low, high in PEPTIDE_BINS]
        print(f"| {method}, {rollup} |", " | ".join(f"{np.nanmedian(b):.1f} ({np.nanmean(b):.1f})" for b in bins), "|")
    print("| Proteins |", " | ".join(str(b.shape[1]) for b in bins), "|")

    check_consensus_xml(scratch / "o.consensusXML")
    from_xml = read_matrix(out)
    run("ResponseCorrector", in_=folder / "proteobench-dda.tsv.gz", design=design, out_proteins=out)
    from_table = read_matrix(out)
    assert from_table.proteins == from_xml.proteins
    assert (np.isnan(from_table.values) == np.isnan(from_xml.values)).all()
    print(
        f"\nTable and consensusXML: the same {len(from_xml.rows)} proteins, within a relative difference of "
        f"{np.nanmax(np.abs(from_table.values / from_xml.values - 1)):.1e}"
    )


def quantify(rows: Rows, scratch: Path, **options: Any) -> Matrix:
    run("ResponseCorrector", in_=write_rows(scratch / "in.tsv", rows), out_proteins=scratch / "p.tsv", **options)
    return read_matrix(scratch / "p.tsv")


def report_doubling(folder: Path, name: str, scratch: Path) -> None:
    """Doubles the ten most abundant proteins in every other run."""
    rows = read_rows(folder / f"{name}.tsv.gz")
    totals: dict[str, float] = defaultdict(float)
    for row in (row for row in rows if ";" not in row["protein"]):
        totals[row["protein"]] += np.nan_to_num(number(row["intensity"]))
    top, runs = sorted(totals, key=totals.__getitem__)[-10:], sorted({row["run"] for row in rows})[::2]
    doubled = [
        {**row, "intensity": str(2 * number(row["intensity"]))} if row["protein"] in top and row["run"] in runs else row
        for row in rows
    ]
    found = []
    for method in ("median", "joint"):
        before, after = (quantify(table, scratch, method=method, min_peptides=1) for table in (rows, doubled))
        rows_of_top = [n for n, name in enumerate(after.proteins) if name.split(";")[0] in top]
        changes, chosen = np.log2(after.values / before.values)[rows_of_top], np.isin(after.columns, runs)
        found.append(np.nanmean(changes[:, chosen], axis=1) - np.nanmean(changes[:, ~chosen], axis=1))
    print(
        f"| {name}, {len(found[0])} proteins | {found[0].min():.3f} | {found[1].min():.3f} | "
        f"{(found[1] - found[0]).min():+.3f} |"
    )


def report_reference(folder: Path, name: str, scratch: Path) -> None:
    """The last run is left out of the reference, and is then corrected alone and with all others."""
    rows, reference = read_rows(folder / f"{name}.tsv.gz"), scratch / "reference.tsv"
    last = max(row["run"] for row in rows)
    quantify([row for row in rows if row["run"] != last], scratch, out_reference=reference)
    alone = quantify([row for row in rows if row["run"] == last], scratch, reference=reference)
    together = quantify(rows, scratch, reference=reference)
    ratios = np.array([alone[p][0] / together[p][together.columns.index(last)] for p in alone.proteins])
    print(f"| {name} | {np.median(np.abs(ratios - 1)):.1e} | {np.max(np.abs(ratios - 1)):.1e} |")


def main(data: Path) -> None:
    warnings.simplefilter("ignore", RuntimeWarning)  # Ions that one condition lacks give empty means.
    with tempfile.TemporaryDirectory() as scratch:
        print("| Set | Method | Probe SD | Human | Yeast | E. coli |")
        for name in SETS:
            report_correction(data / "label-free", name, Path(scratch))
        print("\n| Set | Protein method | Median CV, % | Mean CV, % |")
        for name in SETS:
            report_rollups(data / "label-free", name, Path(scratch))
        report_proteins(data / "label-free", Path(scratch))
        print("\n| Least log2 change of ten doubled proteins | median | joint | Least joint - median |")
        for name in (*SETS, "lmb-hye-dia", "cptac6"):
            report_doubling(data / "label-free", name, Path(scratch))
        print("\n| A run alone against a reference | Median relative difference | Largest |")
        for name in SETS:
            report_reference(data / "label-free", name, Path(scratch))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
