"""Runs the Snakemake workflow, and the same steps by hand."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from pyquant.cohorts import simulate_cohort
from pyquant.files import read_matrix
from pyquant.programs import BUILD, ENVIRONMENT, ROOT, run

WORKFLOW = ROOT / "share" / "snakemake"


def snakemake_call(folder: Path, config: dict[str, Any], *options: str) -> dict[str, Any]:
    """The arguments of `execute`. A program in `folder` stands in for our tool of that name."""
    (folder / "config.json").write_text(json.dumps(config, default=str))
    programs = Path(sys.executable).parent
    return {
        "arguments": ["snakemake", "--snakefile", str(WORKFLOW / "Snakefile"), "--configfile", "config.json", *options],
        "cwd": folder,
        "env": {
            **ENVIRONMENT,
            "PATH": f"{folder}:{BUILD / 'bin'}:{programs}:/usr/bin:/bin",
            "PYTHONDONTWRITEBYTECODE": "1",
            "XDG_CACHE_HOME": str(folder / "cache"),
        },
    }


def simulated_study(folder: Path) -> dict[str, Any]:
    """The settings for six runs in two conditions."""
    cohort = simulate_cohort(folder, 400, 150)
    (folder / "design.csv").write_text("Run,Condition\n" + "".join(f"run{n + 1},{'ab'[n % 2]}\n" for n in range(6)))
    runs = {spectra.stem: {"spectra": spectra, "ids": ids} for spectra, ids in zip(cohort.spectra, cohort.ids)}
    return {"design": folder / "design.csv", "runs": runs, "compare": ["-control", "a"]}


def proteins_by_hand(folder: Path, config: dict[str, Any]) -> Path:
    """Each step once, for all runs together."""
    shared = {"design": config["design"]}
    ions, reference, corrected, proteins = (folder / f"hand.{name}" for name in ("ions", "reference", "map", "tsv"))
    spectra, ids = ([files[kind] for files in config["runs"].values()] for kind in ("spectra", "ids"))
    run("IonExtractor", in_=spectra, ids=ids, out_table=ions, **shared)
    run("ResponseCorrector", in_=ions, out_reference=reference, **shared)
    run("ResponseCorrector", in_=ions, reference=reference, out=corrected, **shared)
    run("ResponseCorrector", in_=corrected, method="none", out_proteins=proteins, **shared)
    return proteins


def assert_same(found: Path, expected: Path) -> None:
    ours, theirs = read_matrix(found), read_matrix(expected)
    assert ours.proteins == theirs.proteins and ours.columns == theirs.columns and ours.proteins
    np.testing.assert_allclose(ours.values, theirs.values, rtol=1e-6)
