import numpy as np
import pytest

from pyquant.files import read_rows, write_rows
from pyquant.programs import INCOMPATIBLE, REFERENCE, run, simulate

STUDY = {"in_": REFERENCE / "assessments.matrix.tsv", "design": REFERENCE / "assessments.design.tsv"}
R = {row["name"]: float(row["value"]) for row in read_rows(REFERENCE / "assessments.expected.tsv")}


def test_logistic_fit_and_auc_match_glm_and_proc(tmp_path):
    model, labels = tmp_path / "model.tsv", {"class_": "ill", "positive": "yes"}
    run("PanelEvaluator", **STUDY, **labels, subject="Sample", model="logistic", splits=50, out_model=model)
    weights = {
        cells[0]: float(cells[1])
        for line in model.read_text().splitlines()
        if (cells := line.split())[:1] and line[0] == "P"
    }
    assert weights == pytest.approx({f"P{n}": R[f"weight_P{n}"] for n in range(1, 6)}, rel=1e-6)
    run("PanelEvaluator", **STUDY, **labels, subject="Sample", apply=model, out=tmp_path / "o.tsv",
        out_scores=tmp_path / "s.tsv")
    assert float(read_rows(tmp_path / "s.tsv")[0]["probability"]) == pytest.approx(R["probability_s1"])
    for name in ("auc", "auc_low", "auc_high"):
        assert float(read_rows(tmp_path / "o.tsv")[0][name]) == pytest.approx(R[name])


def test_variance_components_generalized_cv_and_power_match_r(tmp_path):
    run(
        "PrecisionAssessor",
        **STUDY,
        replicates="patient",
        factors=["patient", "column", "position"],
        out_variance=tmp_path / "v.tsv",
        out=tmp_path / "o.tsv",
    )
    assert {f"share_{row['factor']}": float(row["share"]) for row in read_rows(tmp_path / "v.tsv")} == pytest.approx(
        {name: value for name, value in R.items() if name.startswith("share")}, abs=1e-5
    )
    assert float(read_rows(tmp_path / "o.tsv")[0]["replicates_needed"]) == R["replicates_needed"]
    run("PrecisionAssessor", **STUDY, replicates="patient", amount="volume", out_proteins=tmp_path / "p.tsv")
    assert float(read_rows(tmp_path / "p.tsv")[0]["generalized_cv"]) == pytest.approx(R["generalized_cv_P1"])


def test_correction_improves_precision_and_the_classifier_of_simulated_plasma(tmp_path):
    study = simulate("plasma", tmp_path / "s")
    design = f"{study}.design.tsv"
    results = [tmp_path / "median.mzTab", tmp_path / "joint.mzTab"]
    for result in results:
        run("ResponseCorrector", in_=f"{study}.consensusXML", design=design, method=result.stem, out_mztab=result)
    run(
        "PrecisionAssessor",
        in_=results,
        design=design,
        out_comparison=tmp_path / "c.tsv",
        out_by_peptides=tmp_path / "b.tsv",
    )
    assert read_rows(tmp_path / "c.tsv")[0]["verdict"].startswith("joint is more precise than median")
    by_peptides = [float(row["median_cv"]) for row in read_rows(tmp_path / "b.tsv") if row["input"] == "median"]
    assert by_peptides[0] > by_peptides[-1]
    run(
        "PanelEvaluator",
        in_=results,
        design=design,
        class_="MSstats_Condition",
        positive="B",
        splits=1000,
        out=tmp_path / "o.tsv",
        out_sizes=tmp_path / "n.tsv",
    )
    before, after = read_rows(tmp_path / "o.tsv")
    assert float(after["auc"]) > float(before["auc"]) and float(after["accuracy"]) > float(before["accuracy"])
    before, after = (
        float(row["in_sample_p_value"]) for row in read_rows(tmp_path / "n.tsv") if row["panel_size"] == "10"
    )
    assert after < before


def test_a_model_of_format_1_scores_single_samples(tmp_path):
    """The file stands for what users have stored, and must open in every release."""
    matrix = write_rows(
        tmp_path / "m.tsv",
        [
            {"protein": "A2M", "a": 300, "b": 100, "c": "NA", "d": "NA"},
            {"protein": "ORM1", "a": 10, "b": "NA", "c": 20, "d": "NA"},
        ],
    )
    run("PanelEvaluator", in_=matrix, apply=REFERENCE / "model-format-1.tsv", out_scores=tmp_path / "s.tsv")
    assert [(row["score"], row["predicted"]) for row in read_rows(tmp_path / "s.tsv")] == [
        ("0.75", "female"),
        ("-0.25", "male"),
        ("-0.75", "male"),
        ("NA", "NA"),
    ]


def test_the_seed_alone_decides_the_splits(tmp_path):
    aucs = []
    for options in ({"seed": 1}, {"seed": 1, "threads": 2}, {"seed": 2}):
        run("PanelEvaluator", **STUDY, class_="ill", positive="yes", splits=100, out=tmp_path / "o.tsv", **options)
        aucs.append(read_rows(tmp_path / "o.tsv"))
    assert aucs[0] == aucs[1] != aucs[2] and np.isfinite(float(aucs[0][0]["auc_low"]))


def test_bad_input_is_explained(tmp_path):
    out = {"out": tmp_path / "o.tsv"}
    design = read_rows(STUDY["design"])
    assert "no replicates" in run("PrecisionAssessor", INCOMPATIBLE, **STUDY, replicates="Sample", **out)
    assert "no column 'absent'" in run("PanelEvaluator", INCOMPATIBLE, **STUDY, class_="absent", positive="yes", **out)
    one_class = {**STUDY, "design": write_rows(tmp_path / "one.tsv", ({**row, "ill": "yes"} for row in design))}
    assert "only one" in run("PanelEvaluator", INCOMPATIBLE, **one_class, class_="ill", positive="yes", **out)
    short = {**STUDY, "design": write_rows(tmp_path / "short.tsv", design[1:])}
    assert "Not in the design: 's1'" in run("PrecisionAssessor", INCOMPATIBLE, **short, replicates="patient", **out)
    few = {
        **STUDY,
        "design": write_rows(
            tmp_path / "few.tsv", ({**r, "ill": "yes" if i < 3 else "no"} for i, r in enumerate(design))
        ),
    }
    assert "too many proteins" in run(
        "PanelEvaluator",
        INCOMPATIBLE, subject="Sample",
        **few,
        class_="ill",
        positive="yes",
        model="logistic",
        proteins=[f"P{n}" for n in range(1, 6)],
        **out,
    )
