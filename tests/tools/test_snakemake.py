import json

import numpy as np

from pyquant.files import read_matrix
from pyquant.programs import BUILD, ENVIRONMENT, EXAMPLES, ROOT, execute, run, simulate

BSA = EXAMPLES / "BSA"
RUNS = ["BSA1", "BSA2", "BSA3"]


def snakemake(folder, config, code=0):
    (folder / "config.json").write_text(json.dumps(config, default=str))
    execute(
        [
            "snakemake",
            "--snakefile",
            str(ROOT / "share/snakemake/Snakefile"),
            "--configfile",
            "config.json",
            "--cores",
            "2",
            "--keep-going",
        ],
        code,
        cwd=folder,
        env={**ENVIRONMENT, "PATH": f"{folder}:{BUILD / 'bin'}:/usr/bin:/bin", "PYTHONDONTWRITEBYTECODE": "1"},
    )


def assert_same(found, expected):
    found, expected = read_matrix(found), read_matrix(expected)
    assert found.proteins == expected.proteins and found.columns == expected.columns and found.proteins
    np.testing.assert_allclose(found.values, expected.values, rtol=1e-7)


def test_label_free_runs_resume_after_a_killed_job_and_equal_a_run_by_hand(tmp_path):
    ids, design = [BSA / f"{name}_OMSSA.idXML" for name in RUNS], BSA / "experimental_design.tsv"
    config = {
        "design": design,
        "runs": {name: {"spectra": BSA / f"{name}.mzML", "ids": i} for name, i in zip(RUNS, ids)},
    }
    saboteur = tmp_path / "ResponseCorrector"
    saboteur.write_text(
        f'#!/bin/sh\ncase "$*" in *BSA2.html*) kill -9 $$;; esac\nexec "{BUILD}/bin/ResponseCorrector" "$@"\n'
    )
    saboteur.chmod(0o755)
    snakemake(tmp_path, config, code=1)
    finished = {path: path.stat().st_mtime_ns for path in (tmp_path / "results").glob("*/*XML")}
    assert len(finished) == 5
    saboteur.unlink()
    snakemake(tmp_path, config)
    assert finished == {path: path.stat().st_mtime_ns for path in finished}

    maps = [tmp_path / f"{name}.featureXML" for name in RUNS]
    for name, out in zip(RUNS, maps):
        run("ProteoProfileDetector", in_=BSA / f"{name}.mzML", out=out)
    run("ResponseCorrector", in_=maps, ids=ids, design=design, out_reference=tmp_path / "reference.tsv")
    run(
        "ResponseCorrector",
        in_=maps,
        ids=ids,
        design=design,
        reference=tmp_path / "reference.tsv",
        out=tmp_path / "corrected.consensusXML",
    )
    run("ResponseCorrector", in_=tmp_path / "corrected.consensusXML", design=design, method="none",
        out_proteins=tmp_path / "hand.tsv")
    assert_same(tmp_path / "results" / "proteins.tsv", tmp_path / "hand.tsv")


def test_plexes_equal_a_run_by_hand(tmp_path):
    design = f"{simulate('isobaric', tmp_path / 'my plex', plexes=3, pool=1)}.design.tsv"
    plexes = sorted(tmp_path.glob("*.consensusXML"))
    snakemake(tmp_path, {"design": design, "plexes": {path.stem: [path] for path in plexes}})
    run("IsobaricSummarizer", in_=plexes, design=design, out_proteins=tmp_path / "hand.tsv")
    assert_same(tmp_path / "results" / "isobaric.proteins.tsv", tmp_path / "hand.tsv")
