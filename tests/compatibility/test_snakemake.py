from pyquant.files import read_rows
from pyquant.programs import BUILD, EXAMPLES, execute, run, simulate
from pyquant.workflow import assert_same, proteins_by_hand, simulated_study, snakemake_call


def snakemake(folder, config, code=0):
    execute(code=code, **snakemake_call(folder, config, "--cores", "2", "--keep-going"))


def dates_of(folder):
    made = [path for path in (folder / "results").rglob("*.*") if path.suffix != ".html"]
    return {path.name: path.stat().st_mtime_ns for path in made}


def test_runs_resume_after_a_killed_job_and_equal_one_machine(tmp_path):
    config = simulated_study(tmp_path)
    saboteur = tmp_path / "ResponseCorrector"
    saboteur.write_text(
        f'#!/bin/sh\ncase "$*" in *run2.html*) kill -9 $$;; esac\nexec "{BUILD}/bin/ResponseCorrector" "$@"\n'
    )
    saboteur.chmod(0o755)
    snakemake(tmp_path, config, code=1)
    finished = dates_of(tmp_path)
    assert "run6.consensusXML" in finished and "run2.consensusXML" not in finished
    saboteur.unlink()
    snakemake(tmp_path, config)
    assert finished.items() < dates_of(tmp_path).items()
    assert_same(tmp_path / "results" / "proteins.tsv", proteins_by_hand(tmp_path, config))
    assert {row["contrast"] for row in read_rows(tmp_path / "results" / "hits.tsv")} == {"b vs a"}
    assert any(
        float(row["transfer_q_value"]) > 0
        for row in read_rows(tmp_path / "results/extracted/run1.tsv")
        if row["transfer_q_value"] != "NA"
    )


def test_a_new_run_redoes_only_the_gathering(tmp_path):
    config = simulated_study(tmp_path) | {"reference_runs": ["run1", "run2", "run3"]}
    last = config["runs"].pop("run6")
    snakemake(tmp_path, config)
    before = dates_of(tmp_path)
    config["runs"]["run6"] = last
    config["design"].touch()
    snakemake(tmp_path, config)
    made = {name for name, _ in dates_of(tmp_path).items() - before.items()}
    assert made == {"run6.tsv", "run6.consensusXML", "proteins.tsv", "proteins.mzTab", "hits.tsv"}


def test_a_reference_without_targets_gets_detected_features(tmp_path):
    bsa, names = EXAMPLES / "BSA", ["BSA1", "BSA2", "BSA3"]
    runs = {name: {"spectra": bsa / f"{name}.mzML", "ids": bsa / f"{name}_OMSSA.idXML"} for name in names}
    maps = [tmp_path / f"{name}.featureXML" for name in names]
    for name, out in zip(names, maps):
        run("ProteoProfileDetector", in_=runs[name]["spectra"], out=out)
    design, reference = bsa / "experimental_design.tsv", tmp_path / "reference.tsv"
    study = {"in_": maps, "ids": [files["ids"] for files in runs.values()], "design": design}
    run("ResponseCorrector", **study, out_reference=reference)
    run("ResponseCorrector", **study, reference=reference, out=tmp_path / "map")
    run("ResponseCorrector", in_=tmp_path / "map", design=design, method="none", out_proteins=tmp_path / "hand.tsv")
    snakemake(tmp_path, {"design": design, "runs": runs, "reference": reference})
    assert_same(tmp_path / "results" / "proteins.tsv", tmp_path / "hand.tsv")


def test_plexes_equal_a_run_by_hand(tmp_path):
    design = f"{simulate('isobaric', tmp_path / 'my plex', plexes=3, pool=1)}.design.tsv"
    plexes = sorted(tmp_path.glob("*.consensusXML"))
    snakemake(tmp_path, {"design": design, "plexes": {path.stem: [path] for path in plexes}, "compare": []})
    run("IsobaricSummarizer", in_=plexes, design=design, out_proteins=tmp_path / "hand.tsv")
    assert_same(tmp_path / "results" / "isobaric.proteins.tsv", tmp_path / "hand.tsv")
    run("ProteinComparator", in_=tmp_path / "hand.tsv", design=design, out=tmp_path / "hits.tsv")
    assert (tmp_path / "results" / "isobaric.hits.tsv").read_text() == (tmp_path / "hits.tsv").read_text()
