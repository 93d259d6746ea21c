import re
from collections import defaultdict

import numpy as np
import pytest

from pyquant.files import number, read_matrix, read_rows, read_xml, write_rows
from pyquant.formats import check_consensus_xml, check_mztab
from pyquant.programs import ILLEGAL, INCOMPATIBLE, REFERENCE, run, simulate


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return simulate("isobaric", tmp_path_factory.mktemp("study") / "s", plexes=2, channels=10, pool=1, proteins=60)


def plexes_of(study):
    return sorted(study.parent.glob("*.consensusXML"))


def summarize(source, study, folder, **options):
    run("IsobaricSummarizer", in_=source, design=f"{study}.design.tsv", out_proteins=folder / "p.tsv", **options)
    return read_matrix(folder / "p.tsv")


def associate(matrix, design, folder, **options):
    run("ProteinAssociator", in_=matrix, design=design, out=folder / "a.tsv", **options)
    return {row["protein"]: row for row in read_rows(folder / "a.tsv")}


@pytest.mark.parametrize(
    "method", ["median_sweep", "linear_model", "pool_mean", "pool_median", "peptide_mean_sweep", "peptide_median_sweep"]
)
def test_published_methods_equal_a_direct_calculation(study, tmp_path, method):
    centre = np.median if "median" in method else np.mean
    spectra = defaultdict(list)
    for row in read_rows(f"{study}.tsv"):
        if row["run"] == "plex002":
            spectra[row["protein"], row["sequence"], row["spectrum"]].append(np.log2(number(row["intensity"])))
    proteins = defaultdict(lambda: defaultdict(list))
    for (protein, sequence, spectrum), values in spectra.items():
        if not np.isnan(values).any():
            polished = np.array(values) - (values[0] if "pool" in method else centre(values[1:]))
            proteins[protein][sequence if "peptide" in method else spectrum].append(polished)
    expected = np.array(
        [centre([centre(part, axis=0) for part in parts.values()], axis=0) for parts in proteins.values()]
    )
    found = summarize(f"{study}.tsv", study, tmp_path, method=method)
    np.testing.assert_allclose(
        [np.log2(found[p][10:]) for p in proteins], expected - np.median(expected, axis=0), atol=1e-8
    )


@pytest.mark.parametrize("method", ["mixed_model", "joint_mixed_model"])
def test_mixed_models_match_lme4(tmp_path, method):
    run("IsobaricSummarizer", in_=REFERENCE / "spectra.tsv", method=method, loading="none", out_proteins=tmp_path / "p")
    found = read_matrix(tmp_path / "p")
    expected = [row for row in read_rows(REFERENCE / "spectra.expected.tsv") if row["method"] == method]
    assert len(expected) == found.values.size
    for row in expected:
        protein, assay = row["cell"].split()
        assert np.log2(found[protein][found.columns.index(assay)]) == pytest.approx(float(row["log2"]), abs=1e-6)


def test_several_files_give_one_valid_result_on_the_intensity_scale(study, tmp_path):
    out = tmp_path / "o.consensusXML"
    expected = summarize(f"{study}.tsv", study, tmp_path, out=out)
    check_consensus_xml(out)
    found = summarize(plexes_of(study)[::-1], study, tmp_path, out=out, out_mztab=tmp_path / "o.mzTab", threads=2)
    np.testing.assert_allclose(found.values, expected.values, rtol=1e-8)
    check_consensus_xml(out)
    assert float(check_mztab(tmp_path / "o.mzTab")[1][0]["opt_assay[3]_log2_std_error"]) > 0
    assert np.median([float(e.get("it")) for e in read_xml(out).iter("element")]) == pytest.approx(2**15, rel=0.3)
    unloaded = summarize(out, study, tmp_path, loading="none")
    assert np.abs(np.nanmedian(np.log2(unloaded.values), axis=0)).max() < 0.06


@pytest.mark.parametrize("by_reference", [True, False])
def test_search_results_are_matched_by_reference_or_by_position(study, tmp_path, by_reference):
    text = plexes_of(study)[0].read_text()
    proteins = re.search(r"<ProteinIdentification.*</ProteinIdentification>", text, re.DOTALL)[0]
    hits = re.findall(
        r'<PeptideIdentification [^ ]*( .*?)</PeptideIdentification>.*?"scan_id" value="(.*?)"', text, re.S
    )
    psms = [
        f'<PeptideIdentification spectrum_reference="controllerType=0 controllerNumber=1 {scan}"'
        + re.sub(r'RT="\w+"', 'RT="1"', hit)
        if by_reference
        else "<PeptideIdentification" + hit
        for hit, scan in hits
    ]
    (tmp_path / "plex001.idXML").write_text(
        '<IdXML version="1.5"><SearchParameters id="SP_0" db="" db_version="" mass_type="monoisotopic" charges="" '
        'precursor_peak_tolerance="0" peak_mass_tolerance="0"/><IdentificationRun date="2000-01-01T00:00:00" '
        f'search_engine="x" search_engine_version="1" search_parameters_ref="SP_0">{proteins}'
        + "</PeptideIdentification>".join(psms + [""])
        + "</IdentificationRun></IdXML>"
    )
    bare = tmp_path / "bare.consensusXML"
    bare.write_text(re.sub(r"<(PeptideIdentification|IdentificationRun) .*?</\1>", "", text, flags=re.DOTALL))
    assert "-ids" in run("IsobaricSummarizer", INCOMPATIBLE, in_=bare, out=tmp_path / "o")
    found = summarize(bare, study, tmp_path, ids=tmp_path / "plex001.idXML", out=tmp_path / "o.consensusXML")
    np.testing.assert_array_equal(found.values, summarize(plexes_of(study)[0], study, tmp_path).values)
    check_consensus_xml(tmp_path / "o.consensusXML")


def test_channels_can_be_named_by_option(study, tmp_path):
    found = summarize(f"{study}.tsv", study, tmp_path, exclude_channels="TMT131", empty_channels="plex001_127N")
    assert [c for c, v in zip(found.columns, found.values.T) if np.isnan(v).all()] == [
        "plex001_127N",
        "plex001_131N",
        "plex002_131N",
    ]
    assert "'117'" in run("IsobaricSummarizer", ILLEGAL, in_=f"{study}.tsv", reference_channels=117, out=tmp_path / "o")


@pytest.mark.parametrize(
    "case, options",
    [
        ("unbalanced", {"outcome": "outcome"}),
        ("singular", {"outcome": "flat"}),
        ("covariates", {"outcome": "outcome", "covariates": ["age", "sex"]}),
        ("joint", {"outcome": "outcome", "joint_proteins": ["P1", "P2", "P5"]}),
        ("levels", {"outcome": "status"}),
        ("moderated", {"outcome": "status", "moderate": True}),
    ],
)
def test_associations_match_lmertest_and_limma(tmp_path, case, options):
    found = associate(REFERENCE / "associations.matrix.tsv", REFERENCE / "associations.design.tsv", tmp_path, **options)
    expected = [row for row in read_rows(REFERENCE / "associations.expected.tsv") if row["case"] == case]
    assert expected and (case != "singular" or all(float(row["between_batch_share"]) < 1e-12 for row in expected))
    for row in expected:
        for column in set(row) - {"case", "protein"}:
            if row[column] != "NA":
                assert float(found[row["protein"]][column]) == pytest.approx(float(row[column]), rel=1e-4, abs=1e-9)


def test_the_papers_findings_on_a_simulation_of_its_study(tmp_path):
    study = simulate("isobaric", tmp_path / "s", plexes=58, pool=1, proteins=2000, spectra=2, linked=1, table=0)
    design = f"{study}.design.tsv"
    summarize(plexes_of(study), study, tmp_path, method="pool_median", threads=2)
    pooled = associate(tmp_path / "p.tsv", design, tmp_path, outcome="outcome")["LINKED00001"]
    summarize(plexes_of(study), study, tmp_path, method="median_sweep", threads=2)
    swept = associate(tmp_path / "p.tsv", design, tmp_path, outcome="outcome")["LINKED00001"]
    print("R2", swept["r_squared"], "stacked", swept["r_squared_stacked"], "pool", pooled["r_squared_stacked"])
    assert float(swept["r_squared"]) > max(float(swept["r_squared_stacked"]), float(pooled["r_squared_stacked"]))
    for outcome in ("unrelated", "MSstats_Condition"):
        rows = associate(tmp_path / "p.tsv", design, tmp_path, outcome=outcome).values()
        rate = np.mean([float(row["p_value"]) < 0.05 for row in rows])
        print("null rate for", outcome, rate)
        assert 0.04 <= rate <= 0.06


def test_repeat_injections_are_not_independent_samples(tmp_path):
    design, matrix = read_rows(REFERENCE / "associations.design.tsv"), read_rows(REFERENCE / "associations.matrix.tsv")
    again = [
        {
            **row,
            "Fraction_Group": int(row["Fraction_Group"]) + 8,
            "Spectra_Filepath": "again_" + row["Spectra_Filepath"],
        }
        for row in design
    ]
    doubled = [
        {
            "protein": values["protein"],
            **{f"{row['Sample']}_{row['Fraction_Group']}": values[row["Sample"]] for row in design + again},
        }
        for values in matrix
    ]
    for outcome in ("outcome", "status"):
        once = associate(
            REFERENCE / "associations.matrix.tsv", REFERENCE / "associations.design.tsv", tmp_path, outcome=outcome
        )
        assert once == associate(
            write_rows(tmp_path / "m.tsv", doubled),
            write_rows(tmp_path / "d.tsv", design + again),
            tmp_path,
            outcome=outcome,
        )


def test_with_no_batches_it_is_ordinary_regression(tmp_path):
    found = associate(
        REFERENCE / "associations.matrix.tsv",
        REFERENCE / "associations.design.tsv",
        tmp_path,
        outcome="outcome",
        batch="Sample",
    )["P1"]
    x = np.log2(read_matrix(REFERENCE / "associations.matrix.tsv")["P1"])
    y = [float(row["outcome"]) for row in read_rows(REFERENCE / "associations.design.tsv")]
    assert float(found["estimate"]) == pytest.approx(np.polyfit(x, y, 1)[0]) and float(found["df"]) == len(y) - 2


def test_mztab_in_and_out_reasons_for_missing_results_and_confounding(study, tmp_path):
    design = f"{study}.design.tsv"
    summarize(f"{study}.tsv", study, tmp_path, out_mztab=tmp_path / "in.mzTab")
    found = associate(tmp_path / "in.mzTab", design, tmp_path, outcome="outcome", out_mztab=tmp_path / "o.mzTab")
    assert found == associate(tmp_path / "p.tsv", design, tmp_path, outcome="outcome")
    assert all(
        row["opt_global_p_value"] == found[row["accession"]]["p_value"] for row in check_mztab(tmp_path / "o.mzTab")[1]
    )

    rows = read_rows(tmp_path / "p.tsv")[:2]
    for column in list(rows[0])[1:]:
        rows[0][column], rows[1][column] = "NA", "1"
    found = associate(write_rows(tmp_path / "m.tsv", rows), design, tmp_path, outcome="outcome")
    assert [row["status"] for row in found.values()] == ["too few samples", "abundance is constant or collinear"]
    confounded = write_rows(tmp_path / "d.tsv", ({**r, "site": "s" + r["Fraction_Group"]} for r in read_rows(design)))
    assert "confounded" in run(
        "ProteinAssociator",
        INCOMPATIBLE,
        in_=tmp_path / "p.tsv",
        design=confounded,
        outcome="site",
        out=tmp_path / "a.tsv",
    )
