"""Faults that are planted in the example study are named, and the sound study is left in peace."""

import numpy as np
import pytest

from pyquant.files import read_rows, write_rows
from pyquant.programs import ROOT, run

DATA = ROOT / "share" / "examples" / "data"
ROWS = read_rows(DATA / "evidence.txt")


def of_run(name):
    return [row for row in ROWS if row["Raw file"] == name]


def replaced(name, rows):
    return [row for row in ROWS if row["Raw file"] != name] + [{**row, "Raw file": name} for row in rows]


def scaled(rows, factor):
    return [{**row, "Intensity": float(row["Intensity"]) * factor(row)} for row in rows]


def findings(folder, rows, design=DATA / "samples.csv"):
    printed = run("ResponseCorrector", in_=write_rows(folder / "in.txt", rows), design=design, out_qc=folder / "qc.tsv")
    found = {
        (row["sample"], row["flag"]) for row in read_rows(folder / "qc.tsv") if row["flag"] not in ("warning", "ok")
    }
    assert all(subject in printed for subject, _ in found)
    return found


def test_a_sound_study_has_no_finding(tmp_path):
    assert findings(tmp_path, ROWS) == set()


RANDOM = np.random.default_rng(1)
SWAP = {"control_2": "treated_1", "treated_1": "control_2"}
FAULTS = {
    "gap": replaced("control_2", [row for row in of_run("control_2") if float(row["Retention time"]) < 60]),
    "few_ions": replaced("control_2", of_run("control_2")[::3]),
    "amount": replaced("control_2", scaled(of_run("control_2"), lambda _: 0.01)),
    "outlier": replaced("control_2", scaled(of_run("control_2"), lambda _: RANDOM.lognormal(0, 0.8))),
    "duplicate": replaced("control_2", of_run("control_1")),
    "swapped": [{**row, "Raw file": SWAP.get(row["Raw file"], row["Raw file"])} for row in ROWS],
}


@pytest.mark.parametrize("flag", FAULTS)
def test_a_planted_fault_is_named(flag, tmp_path):
    found = findings(tmp_path, FAULTS[flag])
    assert ("control_2", flag) in found and {subject for subject, _ in found} <= {"control_2", "treated_1"}


def test_a_batch_that_goes_with_the_conditions_is_named(tmp_path):
    sheet = [
        {**row, "Batch": len(row["Raw file"].replace("control", ""))} for row in read_rows(DATA / "samples.csv", ",")
    ]
    assert findings(tmp_path, ROWS, write_rows(tmp_path / "sheet.tsv", sheet)) == {("", "confounded")}


def test_the_example_gives_its_planted_genes_as_the_top_hits(tmp_path):
    design = DATA / "samples.csv"
    run(
        "ResponseCorrector",
        in_=DATA / "evidence.txt",
        design=design,
        out_mztab=tmp_path / "study.mzTab",
        out_described=tmp_path / "described.tsv",
    )
    run("ProteinComparator", in_=tmp_path / "study.mzTab", design=design, out=tmp_path / "hits.tsv")
    assert {row["gene"] for row in read_rows(tmp_path / "hits.tsv")[:10]} == {f"GENE{n}" for n in range(1, 11)}
    assert read_rows(tmp_path / "described.tsv")[0]["gene"] == "GENE1"
