"""Designs that once fooled the statistical tools. All data is simulated."""

import numpy as np
import pytest

from pyquant.files import read_rows, write_rows
from pyquant.hits import column
from pyquant.programs import INCOMPATIBLE, run


def study(folder, samples, logs, name="proteins.tsv"):
    design = write_rows(
        folder / "design.tsv",
        (
            {
                "Fraction_Group": n + 1,
                "Fraction": 1,
                "Spectra_Filepath": f"run{sample.get('Fraction_Group', n)}",
                "Sample": f"s{n}",
                **sample,
            }
            for n, sample in enumerate(samples)
        ),
    )
    matrix = write_rows(
        folder / name,
        ({"protein": f"P{p}", **{f"s{n}": 2**value for n, value in enumerate(row)}} for p, row in enumerate(logs)),
    )
    return {"in_": matrix, "design": design, "out": folder / "out.tsv"}


def noise(samples, proteins=50, sd=0.3):
    return np.random.default_rng(1).normal(0, sd, (proteins, len(samples)))


def associate(folder, samples, logs, **options):
    printed = run("ProteinAssociator", **study(folder, samples, logs), **options)
    return read_rows(folder / "out.tsv"), printed


def test_replicate_numbers_that_restart_are_other_samples(tmp_path):
    samples = [{"genotype": g, "drug": d, "BioReplicate": n} for g in "WK" for d in "ab" for n in (1, 2, 3)]
    rows, _ = associate(tmp_path, samples, noise(samples), outcome="drug", covariates="genotype")
    assert (rows[0]["n"], rows[0]["df"]) == ("12", "9")


@pytest.mark.parametrize("mixtures, count", [("123456", 36), ("111222", 12)])
def test_mixtures_tell_new_samples_from_repeat_injections(mixtures, count, tmp_path):
    samples = [
        {
            "Fraction_Group": plex,
            "Label": n,
            "Condition": "ab"[n % 2],
            "MSstats_Mixture": mixture,
            "MSstats_BioReplicate": n,
        }
        for plex, mixture in enumerate(mixtures, 1)
        for n in range(1, 7)
    ]
    assert associate(tmp_path, samples, noise(samples), outcome="Condition")[0][0]["n"] == str(count)


def test_a_batch_leaves_the_abundances_of_a_numeric_outcome(tmp_path):
    chance = np.random.default_rng(2)
    samples = [{"Plate": f"p{n % 4}", "bmi": chance.normal(25, 3)} for n in range(60)]
    logs = noise(samples) + chance.normal(0, 2, (50, 4))[:, np.arange(60) % 4]
    logs[:10] += [0.1 * sample["bmi"] for sample in samples]
    significant = column(associate(tmp_path, samples, logs, outcome="bmi", batch="Plate")[0], "q_value") < 0.05
    assert significant[:10].all() and significant[10:].sum() <= 2


def test_pairs_do_not_hide_confounding_with_the_plex(tmp_path):
    samples = [
        {"Fraction_Group": plex, "Label": n, "Condition": name, "Subject": f"d{n}"}
        for plex, name in enumerate(("pre", "post"), 1)
        for n in range(1, 7)
    ]
    files = study(tmp_path, samples, noise(samples))
    assert "confounded" in run("ProteinAssociator", INCOMPATIBLE, **files, outcome="Condition", batch="Subject")


def test_pairs_get_no_warning_and_an_absent_level_is_named(tmp_path):
    samples = [{"Condition": c, "Subject": f"d{n}"} for n in range(3) for c in ("bait", "control")]
    logs = noise(samples)
    logs[0, 1::2] = -np.inf
    rows, printed = associate(tmp_path, samples, logs, outcome="Condition", batch="Subject")
    assert "independent samples. For" not in printed and rows[0]["status"] == "only in bait" and rows[1]["df"] == "2"


CLASSES = {"class": "Condition", "positive": "case"}


def test_centring_within_plexes_does_not_leak_into_the_auc(tmp_path):
    samples = [
        {"Fraction_Group": plex, "Label": n + 1, "Condition": "case" if n < 2 else "control"}
        for plex in range(1, 17)
        for n in range(4)
    ]
    logs = noise(samples, 2000).reshape(2000, 16, 4)
    logs = (logs - logs.mean(axis=2, keepdims=True)).reshape(2000, -1)
    run("PanelEvaluator", **study(tmp_path, samples, logs), **CLASSES, splits=300)
    result = read_rows(tmp_path / "out.tsv")[0]
    assert float(result["auc_low"]) < 0.5 and float(result["auc"]) < 0.65


def test_markers_keep_their_direction_and_a_model_knows_its_limits(tmp_path):
    samples = [{"Condition": "case" if n % 2 else "control"} for n in range(40)]
    logs = noise(samples) + 0.4 * (np.arange(40) % 2)
    model = tmp_path / "model.tsv"
    files = study(tmp_path, samples, logs)
    run("PanelEvaluator", **files, **CLASSES, proteins=["P0", "P1", "P2", "P3"], splits=200, out_model=model)
    assert float(read_rows(files["out"])[0]["auc"]) > 0.9 and "s12" not in model.read_text()
    assert "trained on" in run("PanelEvaluator", **files, **{"class": "Condition"}, apply=model)
    assert min(float(read_rows(files["out"])[0][name]) for name in ("sensitivity", "specificity")) > 0.75
    assert "outside" in run(
        "PanelEvaluator", **study(tmp_path, samples, logs + 5), **{"class": "Condition"}, apply=model
    )
