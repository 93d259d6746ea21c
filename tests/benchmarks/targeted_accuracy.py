#!/usr/bin/python3
"""InteQuan on public data: certified ratios, and a change of lot. The argument is the data folder."""

import sys
import tempfile
import warnings
from collections import Counter
from operator import itemgetter
from pathlib import Path

import numpy as np

from pyquant.files import Rows, read_matrix, read_rows, write_rows
from pyquant.programs import run


def report_certified(folder: Path, scratch: Path) -> None:
    truth = {
        row["Peptide.Sequence"]: float(row["actual.LH.ratio"]) for row in read_rows(folder / "msqc1.truth.csv", ",")
    }
    for rule in ("strongest", "robust"):
        run(
            "InteQuan",
            in_=folder / "msqc1.csv.gz",
            design=folder / "msqc1.design.tsv",
            method="sisquan",
            transition_rule=rule,
            out_peptides=scratch / "peptides.tsv",
        )
        peptides = read_matrix(scratch / "peptides.tsv", 4)
        errors = [
            np.log2(np.nanmedian(peptides.values[[row["sequence"] == sequence for row in peptides.rows]]) / certified)
            for sequence, certified in truth.items()
        ]
        print(f"msqc1, {rule}: {sum(abs(e) <= 0.3 for e in errors)} of {len(errors)} peptides are within 0.3 log2")


class Mpm:
    """Runs the tools on parts of the study."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        self.scratch = scratch
        rows = read_rows(folder / "mpm.csv.gz", ",")
        transition = itemgetter("PeptideSequence", "PrecursorCharge", "FragmentIon", "ProductCharge")
        monitored_later = {transition(row) for row in rows if row["Run"].startswith("valid")}
        self.rows = [row for row in rows if transition(row) in monitored_later]
        self.design = read_rows(folder / "mpm.design.tsv")
        cohorts = Counter(subject for subject, _ in {(r["MSstats_BioReplicate"], r["Cohort"]) for r in self.design})
        self.shared = sorted(subject for subject, count in cohorts.items() if count == 2)
        self.training = [row for row in self.design if row["Cohort"] == "training"]
        self.run("InteQuanCalibrator", self.training, lot="Cohort", out=scratch / "first.tsv")

    def of(self, subjects: list[str]) -> Rows:
        return [row for row in self.design if row["MSstats_BioReplicate"] in subjects]

    def run(self, tool: str, design: Rows, **options: object) -> str:
        runs = {row["Spectra_Filepath"] for row in design}
        return run(
            tool,
            0,
            in_=write_rows(self.scratch / "part.tsv", (row for row in self.rows if row["Run"] in runs)),
            design=write_rows(self.scratch / "design.tsv", design),
            **options,
        )

    def bridge(self, subjects: list[str]) -> Path:
        panel = self.scratch / "both.tsv"
        self.run("InteQuanCalibrator", self.of(subjects), lot="Cohort", panel=self.scratch / "first.tsv", out=panel)
        return panel


def report_lots(mpm: Mpm) -> None:
    differences: dict[str, list[float]] = {"plain ratios": [], "lot factors": [], "lot factors and InteQuan": []}
    for subject in mpm.shared:
        panel = mpm.bridge([other for other in mpm.shared if other != subject])
        settings = [
            {"panel": mpm.scratch / "first.tsv", "method": "sisquan"},
            {"panel": panel, "lot": "Cohort", "method": "sisquan"},
            {"panel": panel, "lot": "Cohort"},
        ]
        for found, options in zip(differences.values(), settings):
            mpm.run("InteQuan", mpm.of([subject]), out_proteins=mpm.scratch / "p.tsv", **options)
            matrix = read_matrix(mpm.scratch / "p.tsv")
            first, second = (
                np.nanmean(np.log2(matrix.values[:, [c.startswith(cohort) for c in matrix.columns]]), axis=1)
                for cohort in ("train", "valid")
            )
            found.extend(np.abs(first - second))
    for name, found in differences.items():
        print(f"mpm, {name}: the cohorts differ by a median of {np.nanmedian(found):.2f} log2")


def report_classifier(mpm: Mpm) -> None:
    """Mesothelioma against the controls and lung cancers. The subjects that bridge the lots are not scored."""
    panel, scratch = mpm.bridge(mpm.shared), mpm.scratch
    second = [
        row for row in mpm.design if row["Cohort"] == "validation" and row["MSstats_BioReplicate"] not in mpm.shared
    ]
    for method in ("sisquan", "intequan"):
        for name, cohort in (("first", mpm.training), ("second", second)):
            mpm.run(
                "InteQuan", cohort, panel=panel, lot="Cohort", method=method, out_proteins=scratch / f"{name}.matrix"
            )
        labels = {
            "design": write_rows(scratch / "all.tsv", mpm.design),
            "class_": "MSstats_Condition",
            "positive": "MPM",
        }
        for model in ("sum_difference", "logistic"):
            run(
                "PanelEvaluator",
                0,
                in_=scratch / "first.matrix",
                model=model,
                splits=100,
                out_model=scratch / "model",
                **labels,
            )
            run(
                "PanelEvaluator",
                0,
                in_=scratch / "second.matrix",
                apply=scratch / "model",
                out=scratch / "o.tsv",
                **labels,
            )
            found = read_rows(scratch / "o.tsv")[0]
            print(f"mpm, {method}, {model}: AUC", *(f"{float(found[c]):.3f}" for c in ("auc", "auc_low", "auc_high")))


def main(data: Path) -> None:
    warnings.simplefilter("ignore", RuntimeWarning)  # Proteins that one cohort lacks give empty means.
    with tempfile.TemporaryDirectory() as scratch:
        report_certified(data / "targeted", Path(scratch))
        mpm = Mpm(data / "targeted", Path(scratch))
        report_lots(mpm)
        report_classifier(mpm)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
