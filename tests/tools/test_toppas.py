import shutil
import xml.etree.ElementTree as ElementTree

import pytest

from pyquant.files import read_matrix, read_xml, write_rows
from pyquant.programs import BUILD, ENVIRONMENT, EXAMPLES, ROOT, execute, simulate

TOPPAS = ROOT / "share" / "toppas"


def inputs_of(pipeline, folder):
    if pipeline == "isobaric":
        simulate("isobaric", folder / "plex", plexes=3, proteins=40)
        return [sorted(folder.glob("plex*.consensusXML")), [folder / "plex.design.tsv"]]
    if pipeline == "targeted":
        studies = simulate("targeted", folder / "a", subjects=12), simulate(
            "targeted", folder / "b", subjects=4, seed=2
        )
        return [[f"{study}.{ending}"] for study in studies for ending in ("tsv", "design.tsv")]
    if pipeline == "profiling":
        return [
            sorted((EXAMPLES / "BSA").glob(name)) for name in ("*.mzML", "*_OMSSA.idXML", "experimental_design.tsv")
        ]
    design = write_rows(folder / "design.tsv", (
        {"Fraction_Group": n, "Fraction": 1, "Spectra_Filepath": f"BSA{n}_F1.mzML", "Condition": condition}
        for n, condition in enumerate("AAB", 1)))
    return [*(sorted((EXAMPLES / "FRACTIONS").glob(f"BSA?_F1.{kind}")) for kind in ("featureXML", "idXML")), [design]]


@pytest.mark.parametrize("pipeline", ["label-free", "profiling", "isobaric", "targeted"])
def test_execute_pipeline_runs_to_all_outputs(pipeline, tmp_path):
    root = read_xml(TOPPAS / f"{pipeline}.toppas")
    for files, listed in zip(
        inputs_of(pipeline, tmp_path), root.iterfind(".//ITEMLIST[@name='file_names']"), strict=True
    ):
        for file in files:
            ElementTree.SubElement(listed, "LISTITEM", value=str(file))
    ElementTree.ElementTree(root).write(tmp_path / "filled.toppas", xml_declaration=True)

    # TOPPAS looks for tools only beside itself.
    programs = shutil.copytree(BUILD / "bin", tmp_path / "bin")
    for tool in {"ExecutePipeline", *(item.get("value") for item in root.iterfind(".//ITEM[@name='tool_name']"))}:
        if not (programs / tool).exists():
            shutil.copy(shutil.which(tool), programs)
    execute(
        [str(programs / "ExecutePipeline"), "-in", str(tmp_path / "filled.toppas"), "-out_dir", str(tmp_path)],
        env={**ENVIRONMENT, "OPENMS_TTD_INTERNAL_PATH": str(TOPPAS)},
        timeout=600,
    )
    results = tmp_path / "TOPPAS_out"
    for output in root.iterfind(".//ITEM[@name='output_folder_name']"):
        assert next((results / output.get("value")).iterdir()).stat().st_size > 0
    assert (read_matrix(next((results / "proteins").iterdir())).values > 0).sum() >= 3
