"""IonExtractor, SpectrumClusterer and FAIMS, on simulated spectra and on OpenMS's BSA runs."""

import shutil
from collections import Counter

import numpy as np
import pytest

from pyquant.cohorts import read_ids, simulate_cohort, simulate_fragments, write_ids
from pyquant.files import read_matrix, read_rows, write_rows
from pyquant.formats import check_consensus_xml, check_mztab
from pyquant.peptides import mz_of
from pyquant.programs import CORRUPT, EXAMPLES, ILLEGAL, INCOMPATIBLE, run
from pyquant.spectra import read_features, spectrum_xml, write_mzml


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("cohort")


@pytest.fixture(scope="module")
def cohort(folder):
    return simulate_cohort(folder, 1500, 300, runs=4, seed=2)


def extract(folder, **options):
    run("IonExtractor", **options, out_table=folder / "peaks.tsv")
    return read_rows(folder / "peaks.tsv")


@pytest.fixture(scope="module")
def peaks(folder, cohort):
    return extract(
        folder, in_=cohort.spectra, ids=cohort.ids, out=folder / "ions.consensusXML", out_mztab=folder / "ions.mzTab"
    )


def test_areas_follow_the_amounts_and_absent_ions_stay_missing(cohort, peaks):
    score = cohort.score(peaks)
    assert score["wrong"] < 0.015 and score["missing"] < 0.1
    assert score["decades"] > 3 and score["slope"] == pytest.approx(1, abs=0.05)


def test_parts_give_the_numbers_of_one_call_with_any_threads(folder, cohort, peaks, tmp_path):
    run("IonExtractor", ids=cohort.ids, out_targets=tmp_path / "targets.tsv")
    parts = [
        row
        for spectra, ids in zip(cohort.spectra, cohort.ids)
        for row in extract(tmp_path, in_=spectra, ids=ids, targets=tmp_path / "targets.tsv", threads=3)
    ]
    assert sorted(tuple(row.values()) for row in parts) == sorted(tuple(row.values()) for row in peaks)
    for name, source in (("parts", write_rows(tmp_path / "parts.tsv", parts)), ("whole", folder / "ions.consensusXML")):
        run("ResponseCorrector", in_=source, method="median", out_proteins=tmp_path / f"{name}.out")
    np.testing.assert_allclose(
        *(read_matrix(tmp_path / f"{name}.out").values for name in ("parts", "whole")), rtol=1e-4
    )


def test_openms_reads_the_outputs(folder, peaks):
    check_consensus_xml(folder / "ions.consensusXML")
    assert len(check_mztab(folder / "ions.mzTab")[1]) > 100


def test_an_ion_is_looked_for_only_in_its_fraction(cohort, tmp_path):
    sheet = write_rows(
        tmp_path / "sheet.tsv",
        ({"file": f"run{r + 1}.mzML", "sample": f"S{r // 2}", "fraction": r % 2 + 1} for r in range(4)),
    )
    rows = extract(tmp_path, in_=cohort.spectra, ids=cohort.ids, design=sheet)
    found = {cohort.sequences.index(row["sequence"]) for row in rows if row["run"] == "run1"}
    assert cohort.identified["run1"] & found < found <= cohort.identified["run1"] | cohort.identified["run3"]


def test_a_run_with_none_or_with_foreign_identifications_is_still_aligned(cohort, tmp_path):
    hits = read_ids(cohort.ids[0])
    foreign = write_ids(tmp_path / "run1.idXML", ((*hit[:2], 300 - hit[2], *hit[3:]) for hit in hits))
    run("IonExtractor", ids=cohort.ids[1:], out_targets=tmp_path / "targets.tsv")
    own = {"in_": cohort.spectra[0], "targets": tmp_path / "targets.tsv", "out_qc": tmp_path / "qc.tsv"}
    rows = extract(tmp_path, **own)
    assert len(rows) > 400 and cohort.score(rows)["wrong"] < 0.015
    assert [row["intensity"] for row in extract(tmp_path, **own, ids=foreign)] == [row["intensity"] for row in rows]
    assert "foreign_identifications" in (tmp_path / "qc.tsv").read_text()


def test_a_bad_run_does_not_hide_the_warnings_of_the_run_before(cohort, tmp_path):
    hits = read_ids(cohort.ids[0])
    foreign = write_ids(tmp_path / "run1.idXML", ((*hit[:2], 300 - hit[2], *hit[3:]) for hit in hits))
    cut = tmp_path / "run2.mzML"
    cut.write_bytes(cohort.spectra[1].read_bytes()[:500000])
    files = {"in_": [cohort.spectra[0], cut], "ids": [foreign, cohort.ids[1]], "out_table": tmp_path / "none.tsv"}
    message = run("IonExtractor", CORRUPT, threads=2, **files)
    assert str(cut) in message and "has a clear peak under only" in message


def test_bad_input_is_refused_and_leaves_nothing(cohort, tmp_path):
    out = {"out": tmp_path / "out.consensusXML"}
    assert "run2" in run("IonExtractor", INCOMPATIBLE, in_=cohort.spectra[0], ids=cohort.ids[:2], **out)
    assert "'ids'" in run("IonExtractor", ILLEGAL, in_=cohort.spectra, **out)
    cut = tmp_path / "run1.mzML"
    cut.write_bytes(cohort.spectra[0].read_bytes()[:500000])
    assert str(cut) in run("IonExtractor", CORRUPT, in_=cut, ids=cohort.ids[0], **out)
    shutil.copy(simulate_fragments(tmp_path, 1, 5)[0], cut)
    assert "MS1" in run("IonExtractor", INCOMPATIBLE, in_=cut, ids=cohort.ids[0], **out)
    assert not out["out"].exists()


def test_most_bsa_peptides_have_a_value_in_all_runs(tmp_path):
    rows = extract(
        tmp_path, in_=sorted(EXAMPLES.glob("BSA/BSA?.mzML")), ids=sorted(EXAMPLES.glob("BSA/BSA?_OMSSA.idXML"))
    )
    runs = Counter(sequence for sequence, _ in {(row["sequence"], row["run"]) for row in rows})
    assert list(runs.values()).count(3) >= 25


def test_faims_voltages_stay_apart_until_the_peptide(tmp_path):
    sequence = "LVNELTEFAK"
    mz, pattern = mz_of(sequence, 2) + np.arange(4) * 0.5015, np.array([1, 0.64, 0.23, 0.06])
    files = [
        write_mzml(
            tmp_path / f"{name}.mzML",
            120,
            (
                spectrum_xml(
                    t,
                    t / 2,
                    mz,
                    pattern * (1e6, 2e5)[t % 2] * np.exp(-((t / 2 - 30) ** 2) / 50),
                    voltage=(-45, -60)[t % 2],
                )
                for t in range(120)
            ),
        )
        for name in "ab"
    ]
    ids = [write_ids(path.with_suffix(".idXML"), [(sequence, 2, 30, mz[0], "P")]) for path in files]
    areas = np.array([2e5, 1e6]) * pattern.sum() * 5 * np.sqrt(2 * np.pi)
    rows = extract(tmp_path, in_=files, ids=ids, out_peptides=tmp_path / "peptides.tsv")
    assert sorted(float(row["intensity"]) for row in rows) == pytest.approx(areas.repeat(2), rel=0.05)
    assert read_matrix(tmp_path / "peptides.tsv", 4).values.ravel() == pytest.approx([areas.sum()] * 2, rel=0.05)
    maps = [path.with_suffix(".featureXML") for path in files]
    for path, features in zip(files, maps):
        run("ProteoProfileDetector", in_=path, out=features)
    assert sorted(read_features(maps[0])[:, 2]) == pytest.approx(areas, rel=0.05)
    run("ProteoProfiler", in_=maps, normalization="none", out_clusters=tmp_path / "clusters.tsv")
    assert [row["a"] == row["b"] for row in read_rows(tmp_path / "clusters.tsv")] == [True, True]


def members_of(path):
    header, *rows = (line.split("\t") for line in path.read_text().split("\n\n")[1].splitlines())
    return [dict(zip(header, row)) for row in rows]


def test_spectra_cluster_by_their_fragments_and_identifications_go_back_to_the_runs(tmp_path):
    run(
        "SpectrumClusterer",
        in_=simulate_fragments(tmp_path, 5, 40),
        out=tmp_path / "out.mzML",
        out_mgf=tmp_path / "out.mgf",
        out_members=tmp_path / "members.tsv",
    )
    members = members_of(tmp_path / "members.tsv")
    assert len(members) == 200 and len({(row["cluster"], row["spectrum"]) for row in members}) == 40
    assert (tmp_path / "out.mgf").read_text().count("BEGIN IONS") == 40
    assert "level 2: 40" in run("FileInfo", in_=tmp_path / "out.mzML")
    chosen = next(row for row in members if row["is_representative"] == "1")
    ids = write_ids(tmp_path / "out.idXML", [("PEPTIDEK", 2, float(chosen["rt_seconds"]), float(chosen["mz"]), "P")])
    run("IonExtractor", ids=ids, members=tmp_path / "members.tsv", out_targets=tmp_path / "targets.tsv")
    assert [(row["sequence"], row["runs"]) for row in members_of(tmp_path / "targets.tsv")] == [("PEPTIDEK", "5")]


@pytest.mark.parametrize("is_etd", [False, True])
def test_cleaning_keeps_the_strongest_peaks_and_takes_the_precursor_from_etd(is_etd, tmp_path):
    mz = np.concatenate([np.linspace(100, 400, 300), [500, 983, 1000, 1500]])
    spectrum = spectrum_xml(0, 1, mz, np.arange(1.0, 305), precursor=(500, 2), is_etd=is_etd)
    run("SpectrumClusterer", in_=write_mzml(tmp_path / "a.mzML", 1, [spectrum]), out_mgf=tmp_path / "a.mgf")
    kept = [float(line.split()[0]) for line in (tmp_path / "a.mgf").read_text().splitlines() if line[:1].isdigit()]
    assert len(kept) == 200 and min(kept) > 195
    assert [value in kept for value in (500, 983, 1000, 1500)] == [not is_etd] * 3 + [True]
