import numpy as np
import pytest

from pyquant.files import read_xml, user_params
from pyquant.programs import CORRUPT, EXAMPLES, INCOMPATIBLE, run
from pyquant.spectra import read_features, score_detection, simulate_run

TOOL = "ProteoProfileDetector"
REAL = EXAMPLES / "FRACTIONS" / "BSA1_F1.mzML"


@pytest.mark.parametrize("profile, peptides, seconds", [(False, 1500, 900), (True, 300, 150)])
def test_planted_peptides_are_found_with_linear_areas(tmp_path, profile, peptides, seconds):
    planted = simulate_run(tmp_path / "run.mzML", peptides, seconds, profile)
    run(TOOL, in_=tmp_path / "run.mzML", out=tmp_path / "o.featureXML", threads=2)
    found, false, slope, correlation = score_detection(planted, read_features(tmp_path / "o.featureXML"))
    assert found >= 0.95 and false <= 0.05 and abs(slope - 1) < 0.05 and correlation > 0.99


def test_openms_reads_the_output_and_every_encoding_gives_the_same_features(tmp_path):
    out = tmp_path / "o.featureXML"
    run(TOOL, in_=REAL, out=out)
    assert "Success" in run("XMLValidator", in_=out) and "Number of features" in run("FileInfo", in_=out)
    assert "BSA1_F1.mzML" in user_params(read_xml(out))["spectra_data"]
    first = next(read_xml(out).iter("feature"))
    assert len(first.findall("convexhull")) > 1 and float(user_params(first)["FWHM"]) > 0
    expected = read_features(out)
    run(TOOL, in_=REAL, out=out, threads=2)
    np.testing.assert_array_equal(read_features(out), expected)
    for name, options in (("plain.mzXML", {}), ("numpress.mzML", {"lossy_compression": True})):
        run("FileConverter", in_=REAL, out=tmp_path / name, **options)
        run(TOOL, in_=(tmp_path / name).rename(tmp_path / "dataset.dat"), out=out)
        found = read_features(out)
        assert np.mean([np.isclose(found, row, rtol=1e-2).all(axis=1).any() for row in expected]) > 0.98


def test_bad_input_is_explained(tmp_path):
    out = tmp_path / "o.featureXML"
    (tmp_path / "cut.mzML").write_bytes(REAL.read_bytes()[:1000000])
    assert "truncated" in run(TOOL, CORRUPT, in_=tmp_path / "cut.mzML", out=out)
    run("FileFilter", in_=REAL, out=tmp_path / "ms2.mzML", peak_options__level=2)
    assert "no MS1 scans" in run(TOOL, INCOMPATIBLE, in_=tmp_path / "ms2.mzML", out=out)
    (tmp_path / "bruker.d").mkdir()
    (tmp_path / "thermo.RAW").write_bytes(b"\x01\xa1")
    for name in ("bruker.d", "thermo.RAW"):
        assert "msconvert" in run(TOOL, INCOMPATIBLE, in_=tmp_path / name, out=out)
    assert not out.exists()
