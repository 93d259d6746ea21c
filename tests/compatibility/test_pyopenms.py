"""Today's OpenMS loads what the tools write, with the same values, and the tools read what it writes."""

import numpy as np
import pyopenms
import pytest

from pyquant.cohorts import simulate_cohort, simulate_fragments
from pyquant.files import read_matrix, read_rows, read_xml
from pyquant.programs import ROOT, run
from pyquant.spectra import read_features

DATA = ROOT / "share" / "examples" / "data"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    own = tmp_path_factory.mktemp("outputs")
    cohort = simulate_cohort(own, 300, 150, runs=2)
    maps = [path.with_suffix(".featureXML") for path in cohort.spectra]
    for spectra, features in zip(cohort.spectra, maps):
        run("ProteoProfileDetector", in_=spectra, out=features)
    for tool, inputs in {
        "IonExtractor": {"in_": cohort.spectra, "ids": cohort.ids},
        "ProteoProfiler": {
            "in_": maps,
            "ids": cohort.ids,
            "out_trafo": [path.with_suffix(".trafoXML") for path in maps],
        },
        "ResponseCorrector": {"in_": DATA / "evidence.txt", "design": DATA / "samples.csv"},
        "IsobaricSummarizer": {"in_": DATA / "tmt_PSMs.txt", "design": DATA / "tmt_samples.csv"},
        "InteQuan": {"in_": DATA / "skyline_calibration.csv", "design": DATA / "calibration_samples.csv"},
    }.items():
        run(tool, **inputs, out=own / f"{tool}.consensusXML", out_mztab=own / f"{tool}.mzTab")
    return own


READER_OF = {
    "IonExtractor": "ResponseCorrector",
    "ProteoProfiler": "ResponseCorrector",
    "ResponseCorrector": "ResponseCorrector",
    "IsobaricSummarizer": "IsobaricSummarizer",
    "InteQuan": "InteQuan",
}


@pytest.mark.parametrize("tool", READER_OF)
def test_a_consensus_map_goes_both_ways(folder, tool, tmp_path):
    ours, theirs, loaded = folder / f"{tool}.consensusXML", tmp_path / "theirs.consensusXML", pyopenms.ConsensusMap()
    pyopenms.ConsensusXMLFile().load(str(ours), loaded)
    written = sorted(float(node.get("it")) for node in read_xml(ours).iter("element"))
    assert len(written) > 100
    assert sorted(part.getIntensity() for ion in loaded for part in ion.getFeatureList()) == pytest.approx(written)
    pyopenms.ConsensusXMLFile().store(str(theirs), loaded)
    for name, path in (("ours", ours), ("theirs", theirs)):
        run(READER_OF[tool], in_=path, out_proteins=tmp_path / name)
    np.testing.assert_allclose(
        read_matrix(tmp_path / "theirs").values, read_matrix(tmp_path / "ours").values, rtol=1e-3
    )


def abundances(path):
    header, *rows = (line.split("\t") for line in path.read_text().splitlines() if line[:3] in ("PRH", "PRT"))
    at = header.index("protein_abundance_study_variable[1]")
    return [float(row[at].replace("null", "nan")) for row in rows]


@pytest.mark.parametrize("tool", READER_OF)
def test_an_mztab_loads_with_its_abundances(folder, tool, tmp_path):
    pyopenms.MzTabFile().store(str(tmp_path / "theirs.mzTab"), pyopenms.MzTabFile().load(str(folder / f"{tool}.mzTab")))
    ours = abundances(folder / f"{tool}.mzTab")
    assert len(ours) > 5 and abundances(tmp_path / "theirs.mzTab") == pytest.approx(ours, nan_ok=True)


def test_feature_maps_go_both_ways(folder, tmp_path):
    for name in ("run1", "run2"):
        loaded = pyopenms.FeatureMap()
        pyopenms.FeatureXMLFile().load(str(folder / f"{name}.featureXML"), loaded)
        values = [(one.getRT(), one.getMZ(), one.getIntensity(), one.getCharge()) for one in loaded]
        np.testing.assert_allclose(values, read_features(folder / f"{name}.featureXML"), rtol=1e-6)
        pyopenms.FeatureXMLFile().store(str(tmp_path / f"{name}.featureXML"), loaded)
    links = []
    for place in (folder, tmp_path):
        run("ProteoProfiler", in_=sorted(place.glob("*.featureXML")), out_features=tmp_path / "links.tsv")
        links.append([(row["run"], row["feature"]) for row in read_rows(tmp_path / "links.tsv")])
    assert len(links[0]) > 100 and links[0] == links[1]


def test_a_transformation_passes_through_its_pairs(folder):
    loaded = pyopenms.TransformationDescription()
    pyopenms.TransformationXMLFile().load(str(folder / "run2.trafoXML"), loaded, True)
    pairs = [
        (float(node.get("from")), float(node.get("to"))) for node in read_xml(folder / "run2.trafoXML").iter("Pair")
    ]
    assert pairs and [loaded.apply(source) for source, _ in pairs] == pytest.approx([target for _, target in pairs])


def test_clustered_spectra_keep_their_precursors(tmp_path):
    run("SpectrumClusterer", in_=simulate_fragments(tmp_path, 2, 10), out=tmp_path / "out.mzML")
    loaded = pyopenms.MSExperiment()
    pyopenms.MzMLFile().load(str(tmp_path / "out.mzML"), loaded)
    assert [(one.getMSLevel(), one.size(), one.getPrecursors()[0].getCharge()) for one in loaded] == [(2, 60, 2)] * 10
