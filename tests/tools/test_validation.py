"""-validate_xml."""

import gzip

import pytest

from pyquant.files import read_matrix
from pyquant.programs import CORRUPT, EXAMPLES, run, schema_of, simulate


@pytest.fixture(scope="module")
def text(tmp_path_factory):
    study = simulate("label-free", tmp_path_factory.mktemp("study") / "s", ions=100)
    return study.with_suffix(".consensusXML").read_text()


def correct(folder, content, code=0, **options):
    (folder / "in").write_bytes(content)
    return run("ResponseCorrector", code, in_=folder / "in", out_proteins=folder / "out", **options)


def test_a_valid_file_passes_in_any_form(text, tmp_path):
    for content in (gzip.compress(text.encode()), text.replace("UTF-8", "UTF-16", 1).encode("utf-16")):
        assert "valid by ConsensusXML_1_" in correct(tmp_path, content, validate_xml=True)


def test_a_breach_that_the_reader_would_pass_is_named_with_its_line(text, tmp_path):
    at = text.rindex("<centroid ")
    content = f"{text[:at]}<centroid colour='red' {text[at + len('<centroid '):]}".encode()
    printed = correct(tmp_path, content, CORRUPT, validate_xml=True)
    assert f"line {text[:at].count(chr(10)) + 1}:" in printed and "colour" in printed
    assert not (tmp_path / "out").exists()
    correct(tmp_path, content)
    assert read_matrix(tmp_path / "out").proteins


def test_neither_a_doctype_nor_a_named_schema_is_followed(text, tmp_path):
    (tmp_path / "lax.xsd").write_text("not a schema")
    body = text[text.index("<consensusXML"):]
    assert "DOCTYPE" in correct(tmp_path, f'<!DOCTYPE consensusXML SYSTEM "lax.xsd">{body}'.encode(), CORRUPT,
                                validate_xml=True)
    hint = 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:noNamespaceSchemaLocation="lax.xsd"'
    hinted = f"<consensusXML {hint}{body[body.index('>'):]}"
    assert "valid by" in correct(tmp_path, hinted.encode(), validate_xml=True)


def test_openms_own_examples_find_their_schemas():
    assert schema_of(EXAMPLES / "BSA" / "BSA1.mzML").startswith("mzML_")
    assert schema_of(EXAMPLES / "BSA" / "BSA1_OMSSA.idXML").startswith("IdXML_")
