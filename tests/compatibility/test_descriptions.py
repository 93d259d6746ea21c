"""The options in our CTDs fit OpenMS's schema, and a design that sdrf-pipelines writes means what its SDRF does."""

import sys
from pathlib import Path

import pyopenms
import pytest
from lxml import etree

from pyquant.files import read_matrix, read_rows, write_rows
from pyquant.programs import ROOT, execute, run, simulate


@pytest.mark.parametrize("ctd", sorted((ROOT / "knime" / "descriptors").glob("*.ctd")), ids=lambda path: path.stem)
def test_the_options_of_a_descriptor_are_valid(ctd):
    schema = etree.XMLSchema(file=next(Path(pyopenms.__file__).parent.rglob("Param_1_7_0.xsd")))
    schema.assertValid(etree.parse(ctd).find("PARAMETERS"))


def sdrf_row(row):
    return {
        "source name": f"sample {row['Fraction_Group']}",
        "characteristics[organism]": "Homo sapiens",
        "characteristics[biological replicate]": row["Fraction_Group"],
        "assay name": row["Spectra_Filepath"],
        "comment[label]": "AC=MS:1002038;NT=label free sample",
        "comment[fraction identifier]": row["Fraction"],
        "comment[technical replicate]": 1,
        "comment[cleavage agent details]": "NT=Trypsin;AC=MS:1001251",
        "comment[modification parameters]": "NT=Oxidation;MT=Variable;TA=M;AC=UNIMOD:35",
        "comment[precursor mass tolerance]": "10 ppm",
        "comment[fragment mass tolerance]": "0.02 Da",
        "comment[file uri]": row["Spectra_Filepath"],
        "comment[data file]": row["Spectra_Filepath"],
        "factor value[disease]": row["MSstats_Condition"],
    }


@pytest.mark.parametrize("form", [[], ["--onetable"]], ids=["two tables", "one table"])
def test_a_converted_design_gives_the_numbers_of_its_sdrf(tmp_path, form):
    study = simulate("label-free", tmp_path / "study", fractions=2, ions=800)
    sdrf = write_rows(tmp_path / "study.sdrf.tsv", map(sdrf_row, read_rows(f"{study}.design.tsv")))
    execute([str(Path(sys.executable).parent / "parse_sdrf"), "convert-openms", "-s", str(sdrf), *form], cwd=tmp_path)
    results = []
    for design in (sdrf, tmp_path / "experimental_design.tsv"):
        run("ResponseCorrector", in_=f"{study}.tsv", design=design, out_proteins=tmp_path / "proteins.tsv")
        run("ProteinComparator", in_=tmp_path / "proteins.tsv", design=design, out=tmp_path / "hits.tsv")
        assert len(read_matrix(tmp_path / "proteins.tsv").columns) == 6
        results.append((tmp_path / "hits.tsv").read_text())
    assert results[0] == results[1] and "B vs A" in results[0]
