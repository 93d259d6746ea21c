import random
import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest

from pyquant.files import float_list, number, read_matrix, read_rows, read_xml, user_params, write_rows
from pyquant.formats import check_consensus_xml, check_mztab
from pyquant.programs import CORRUPT, EXAMPLES, ILLEGAL, INCOMPATIBLE, REFERENCE, run, simulate

TOOL = "ResponseCorrector"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return simulate("label-free", tmp_path_factory.mktemp("study") / "s", ions=1200, fractions=2)


def proteins_of(source, study, folder, **options):
    run(TOOL, in_=source, design=f"{study}.design.tsv", out_proteins=folder / "p.tsv", **options)
    return read_matrix(folder / "p.tsv")


@pytest.mark.parametrize("kind", ["tsv", "consensusXML"])
def test_outputs_are_valid_and_agree(study, tmp_path, kind):
    out, mztab = tmp_path / "o.consensusXML", tmp_path / "o.mzTab"
    matrix = proteins_of(f"{study}.{kind}", study, tmp_path, out=out, out_mztab=mztab, out_peptides=tmp_path / "e.tsv")
    assert matrix.columns == ["A1", "B1", "A2", "B2", "A3", "B3"]
    check_consensus_xml(out)
    run("MzTabExporter", in_=out, out=tmp_path / "stock.mzTab")
    metadata, proteins, peptides = check_mztab(mztab)
    assert metadata["assay[2]-ms_run_ref"] == "ms_run[3],ms_run[4]"
    assert "method = joint" in metadata.values()
    by_assay = [[number(row[f"protein_abundance_assay[{n}]"]) for n in range(1, 7)] for row in proteins]
    np.testing.assert_array_equal(by_assay, matrix.values)
    assert float(proteins[0]["protein_abundance_study_variable[2]"]) == pytest.approx(np.nanmean(by_assay[0][1::2]))
    assert len(peptides) == len(read_rows(tmp_path / "e.tsv")) == 1200
    np.testing.assert_allclose(proteins_of(out, study, tmp_path, method="none").values, matrix.values, rtol=1e-6)


def test_format_row_order_and_threads_change_nothing(study, tmp_path):
    expected = proteins_of(f"{study}.consensusXML", study, tmp_path)
    rows = read_rows(f"{study}.tsv")
    random.Random(1).shuffle(rows)
    found = proteins_of(write_rows(tmp_path / "shuffled.tsv", rows), study, tmp_path, threads=2)
    assert found.proteins == expected.proteins
    np.testing.assert_allclose(found.values, expected.values, rtol=1e-7)


def test_the_curves_reproduce_the_pairwise_factors_and_equal_a_direct_calculation(tmp_path):
    study = simulate("label-free", tmp_path / "s", samples=2, ions=1500, missing=0)
    run(TOOL, in_=f"{study}.consensusXML", method="pairwise", reference_run="run0001.raw",
        out=tmp_path / "o.consensusXML", out_curves=tmp_path / "c.tsv")
    elements = list(read_xml(tmp_path / "o.consensusXML").iter("consensusElement"))
    before = np.array([float_list(user_params(e)[f"{TOOL}:input_intensities"]) for e in elements])
    after, rt = (np.array([[float(h.get(key)) for h in e.iter("element")] for e in elements]) for key in ("it", "rt"))
    np.testing.assert_array_equal(after[:, 0], before[:, 0])

    ratios, weights, times = np.log2(before[:, 1] / before[:, 0]), before.prod(axis=1) ** 0.25, rt[:, 1]
    windows = np.abs(times[:, None] - times) <= 60
    medians = []
    for window in windows:
        order = np.argsort(ratios[window])
        reached = np.cumsum(weights[window][order])
        medians.append(ratios[window][order][np.searchsorted(reached, reached[-1] / 2)])
    expected = windows @ np.array(medians) / windows.sum(axis=1)
    np.testing.assert_allclose(np.log2(before[:, 1] / after[:, 1]), expected, atol=1e-7)

    curve = [row for row in read_rows(tmp_path / "c.tsv") if row["run"] == "run0002"]
    x, y = (np.array([number(row[key]) for row in curve]) for key in ("x", "log2_response"))
    np.testing.assert_allclose(y[0] + np.interp(times, x[1:], y[1:]), expected, atol=1e-7)


def test_unidentified_features_are_corrected(study, tmp_path):
    root = read_xml(f"{study}.consensusXML")
    for element in root.iter("consensusElement"):
        element.remove(element.find("PeptideIdentification"))
    ElementTree.ElementTree(root).write(tmp_path / "metabolites.consensusXML")
    printed = run(TOOL, in_=tmp_path / "metabolites.consensusXML", design=f"{study}.design.tsv", out=tmp_path / "o")
    before, after = (float(part.split("%")[0].split()[-1]) for part in printed.split("median ion CV")[1].split(",")[:2])
    assert after < before / 2


def test_real_feature_maps_with_search_results_lose_nothing(tmp_path):
    folder = EXAMPLES / "FRACTIONS"
    maps = sorted(folder.glob("BSA?_F?.featureXML"))
    out = tmp_path / "o.consensusXML"
    run(TOOL, in_=maps, ids=sorted(folder.glob("*.idXML"), reverse=True), design=folder / "BSA_design.tsv", out=out,
        out_mztab=tmp_path / "o.mzTab")
    check_consensus_xml(out)
    _, proteins, peptides = check_mztab(tmp_path / "o.mzTab")
    assert any("ALBU_BOVIN" in row["accession"] for row in proteins)
    assert any("3-UNIMOD:4" in row["modifications"] for row in peptides)
    root = read_xml(out)
    assert sorted(f"f_{e.get('id')}" for e in root.iter("element")) == sorted(
        f.get("id") for path in maps for f in read_xml(path).find("featureList"))
    assert len(list(root.iter("PeptideHit"))) == sum(
        len(list(read_xml(path).iter("PeptideHit"))) for path in folder.glob("*.idXML"))


def test_bad_input_is_explained_and_leaves_earlier_output_alone(study, tmp_path):
    out = tmp_path / "earlier.tsv"
    out.write_text("earlier")
    rows = read_rows(f"{study}.tsv")
    whole = study.with_suffix(".consensusXML").read_text()
    (tmp_path / "cut.consensusXML").write_text(whole[:len(whole) // 2])
    design = read_rows(f"{study}.design.tsv")
    design[0]["Spectra_Filepath"] = "typo.mzML"
    isobaric = [{**row, "spectrum": "1", "channel": "126"} for row in rows[:3]]
    unshared = [{**row, "run": f"r{i}"} for i, row in enumerate({r["sequence"]: r for r in rows[:200]}.values())]
    for code, words, options in [
        (INCOMPATIBLE, ["only one run"], {"in_": write_rows(tmp_path / "a", ({**r, "run": "r"} for r in rows))}),
        (INCOMPATIBLE, ["Too few shared ions"], {"in_": write_rows(tmp_path / "b", unshared)}),
        (INCOMPATIBLE, ["IsobaricSummarizer"], {"in_": write_rows(tmp_path / "c", isobaric)}),
        (INCOMPATIBLE, ["run0001_f1", "typo"], {"in_": f"{study}.tsv", "design": write_rows(tmp_path / "d", design)}),
        (CORRUPT, ["cut.consensusXML, line", "truncated"], {"in_": tmp_path / "cut.consensusXML"}),
        (ILLEGAL, ["exclude_from_fit"], {"in_": f"{study}.tsv", "exclude_from_fit": "("}),
    ]:
        printed = run(TOOL, code, out_proteins=out, out=tmp_path / "new.consensusXML", **options)
        assert all(word in printed for word in words), printed
        assert out.read_text() == "earlier" and not list(tmp_path.glob("new*"))


def test_new_runs_are_corrected_against_a_reference_each_on_its_own(tmp_path):
    rows = read_rows(f"{simulate('label-free', tmp_path / 's', samples=8, changed=0)}.tsv")

    def corrected(runs, **options):
        table = write_rows(tmp_path / "in.tsv", (row for row in rows if int(row["run"][3:7]) in runs))
        run(TOOL, in_=table, out_peptides=tmp_path / "e.tsv", **options)
        matrix = read_matrix(tmp_path / "e.tsv", 4)
        return {(row["sequence"], row["charge"]): np.log2(values) for row, values in zip(matrix.rows, matrix.values)}

    first = corrected(range(1, 7), out_reference=tmp_path / "reference.tsv")
    together, alone = (corrected(runs, reference=tmp_path / "reference.tsv") for runs in ([7, 8], [8]))
    np.testing.assert_allclose([together[ion][1] for ion in alone], [v[0] for v in alone.values()], atol=1e-8)
    errors = [
        np.median([abs(values[ion][0] - np.nanmean(first[ion])) for ion in alone if ion in first])
        for values in (alone, corrected([8], method="none"))
    ]
    assert errors[0] < 0.1 < errors[1] / 2

    last = [row for row in rows if row["run"].startswith("run0008")]
    options = {"reference": tmp_path / "reference.tsv", "out_peptides": tmp_path / "e.tsv"}
    assert "Warning" not in run(TOOL, in_=write_rows(tmp_path / "in.tsv", last), **options)
    scrambled = ({**row, "intensity": other["intensity"]} for row, other in zip(last, reversed(last)))
    assert "scatter about the reference" in run(TOOL, in_=write_rows(tmp_path / "in.tsv", scrambled), **options)


def test_a_reference_of_several_fractions_needs_a_design(study, tmp_path):
    run(TOOL, in_=f"{study}.tsv", design=f"{study}.design.tsv", out_reference=tmp_path / "reference.tsv")
    options = {"reference": tmp_path / "reference.tsv", "out_curves": tmp_path / "c.tsv"}
    assert "several fractions" in run(TOOL, INCOMPATIBLE, in_=f"{study}.tsv", **options)
    assert "Warning" not in run(TOOL, in_=f"{study}.tsv", design=f"{study}.design.tsv", **options)


def test_a_reference_of_format_1_opens_and_a_foreign_run_is_refused(tmp_path):
    options = {"reference": REFERENCE / "reference-format-1.tsv", "out_peptides": tmp_path / "e.tsv"}
    rows = [{"run": "a", "protein": "P", "sequence": sequence, "charge": charge, "rt_seconds": 9, "intensity": value}
            for sequence, charge, value in (("AAK", 2, 2048), ("GGK", 2, 4096), ("LLK", 3, 8192), ("NEWK", 2, 6))]
    run(TOOL, in_=write_rows(tmp_path / "in.tsv", rows), **options)
    assert sorted(read_matrix(tmp_path / "e.tsv", 4).values.ravel()) == [3, 1024, 2048, 4096]
    assert "fewer than 3" in run(TOOL, INCOMPATIBLE, in_=write_rows(tmp_path / "in.tsv", rows[1:]), **options)
