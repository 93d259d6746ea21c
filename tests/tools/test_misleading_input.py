"""Input that is well-formed, but would give wrong numbers if it were taken as it stands."""

import numpy as np
from pathlib import Path

import pytest

from pyquant.files import number, read_rows, write_rows
from pyquant.programs import INCOMPATIBLE, run, simulate


@pytest.fixture(scope="module")
def label_free(tmp_path_factory):
    study = simulate("label-free", tmp_path_factory.mktemp("free") / "s", samples=8, ions=1500)
    run("ResponseCorrector", in_=f"{study}.tsv", design=f"{study}.design.tsv", out_proteins=f"{study}.p.tsv",
        out_reference=f"{study}.reference.tsv")
    return study


@pytest.fixture(scope="module")
def plexes(tmp_path_factory):
    study = simulate("isobaric", tmp_path_factory.mktemp("plexes") / "s", plexes=4, proteins=60)
    run("IsobaricSummarizer", in_=f"{study}.tsv", design=f"{study}.design.tsv", out_proteins=f"{study}.p.tsv")
    return study


def with_column(source, target, name, value):
    """A copy of a table, with a column that is a function of the row's number and the row."""
    return write_rows(target, ({**row, name: value(n, row)} for n, row in enumerate(read_rows(source))))


def test_minutes_in_place_of_seconds(label_free, tmp_path):
    out = {"out_curves": tmp_path / "c.tsv"}
    minutes = with_column(f"{label_free}.tsv", tmp_path / "m.tsv", "rt_seconds",
                          lambda _, row: float(row["rt_seconds"]) / 60)
    assert "times are minutes" in run("ResponseCorrector", in_=minutes, **out)
    assert "Warning" not in run("ResponseCorrector", in_=f"{label_free}.tsv", **out)


def test_proteins_against_a_reference_of_format_1_are_not_for_joining(label_free, tmp_path):
    lines = Path(f"{label_free}.reference.tsv").read_text().split("\n\n")[1].splitlines()
    (tmp_path / "old").write_text("reference_format\t1\n" + "".join(line.rsplit("\t", 1)[0] + "\n" for line in lines))
    options = {"in_": f"{label_free}.tsv", "reference": tmp_path / "old"}
    assert "another call" in run("ResponseCorrector", out_proteins=tmp_path / "p.tsv", **options)
    assert "Warning" not in run("ResponseCorrector", out_peptides=tmp_path / "e.tsv", **options)


def test_a_matrix_of_logarithms(label_free, plexes, tmp_path):
    logs = write_rows(tmp_path / "log.tsv", (
        {name: cell if name == "protein" else np.log2(number(cell)) for name, cell in row.items()}
        for row in read_rows(f"{label_free}.p.tsv")))
    out = {"out": tmp_path / "o.tsv"}
    assert "as logarithms do" in run("PrecisionAssessor", in_=logs, design=f"{label_free}.design.tsv", **out)
    for study in (label_free, plexes):
        printed = run("PrecisionAssessor", in_=f"{study}.p.tsv", design=f"{study}.design.tsv", **out)
        assert "as logarithms do" not in printed


def test_a_sample_with_no_value_is_not_classified(label_free, tmp_path):
    empty = list(read_rows(f"{label_free}.p.tsv")[0])[1]
    matrix = with_column(f"{label_free}.p.tsv", tmp_path / "p.tsv", empty, lambda *_: "NA")
    printed = run("PanelEvaluator", in_=matrix, design=f"{label_free}.design.tsv", class_="MSstats_Condition",
                  positive="B", splits=20, out_scores=tmp_path / "s.tsv")
    scored = [row["sample"] for row in read_rows(tmp_path / "s.tsv")]
    assert "samples with no value: 1" in printed and len(scored) == 7 and empty not in scored


def test_classes_that_are_confounded_with_the_plex(plexes, tmp_path):
    def evaluate(class_of):
        design = with_column(f"{plexes}.design.tsv", tmp_path / "d.tsv", "ill", class_of)
        return run("PanelEvaluator", in_=f"{plexes}.p.tsv", design=design, class_="ill", positive=1, splits=20,
                   out=tmp_path / "o.tsv")

    assert "No plex has samples of both" in evaluate(lambda _, row: int(row["Fraction_Group"]) % 2)
    assert "No plex" not in evaluate(lambda n, _: n % 2)


def test_one_stray_cell_in_a_numeric_covariate(plexes, tmp_path):
    def associate(fourth, code=0, levels=50):
        design = with_column(f"{plexes}.design.tsv", tmp_path / "d.tsv", "age",
                             lambda n, _: fourth if n == 3 else 20 + n * 13 % levels)
        return run("ProteinAssociator", code, in_=f"{plexes}.p.tsv", design=design, outcome="outcome",
                   covariates="age", out=tmp_path / "a.tsv")

    assert "but '?' for sample" in associate("?", INCOMPATIBLE)
    assert "covariate age: numeric" in associate("NA")
    assert "covariate age: a factor" in associate("old", levels=3)


def test_a_channel_that_is_nearly_empty(plexes, tmp_path):
    def faint(_, row):
        return number(row["intensity"]) / (200 if (row["run"], row["channel"]) == ("plex002", "121") else 1)

    table = with_column(f"{plexes}.tsv", tmp_path / "t.tsv", "intensity", faint)
    assert run("IsobaricSummarizer", in_=table, out_proteins=tmp_path / "p.tsv").count("under 5% of the signal") == 1


def test_a_lot_that_the_design_does_not_name(tmp_path):
    study = simulate("targeted", tmp_path / "s", subjects=12, pools=4)
    run("InteQuanCalibrator", in_=f"{study}.tsv", design=f"{study}.design.tsv", out=tmp_path / "panel.tsv")
    options = {"in_": f"{study}.tsv", "panel": tmp_path / "panel.tsv", "out_proteins": tmp_path / "p.tsv"}
    assert "the panel's lot 'lot1'" in run("InteQuan", **options)
    assert "panel's lot" not in run("InteQuan", design=f"{study}.design.tsv", **options)
