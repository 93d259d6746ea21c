"""The generated files are current, and KNIME's and Galaxy's ways of calling a tool work."""

import re
import shutil
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from types import SimpleNamespace

import pytest
from Cheetah.Template import Template

from integration.galaxy import TESTS
from integration.generate import generated_files
from pyquant.files import read_xml
from pyquant.programs import BUILD, ENVIRONMENT, ROOT, execute, simulate

TOOLS = sorted(path.name for path in (BUILD / "bin").iterdir())
DATA = ROOT / "share" / "galaxy" / "test-data"
HOSTILE = "a 'b' \"c\" $(touch pwned) `touch pwned`; & <d>"


def test_no_generated_file_is_stale():
    stale = [name for name, text in generated_files(BUILD / "bin").items() if (ROOT / name).read_text() != text]
    assert not stale, "Run ./run generate"


@pytest.fixture(scope="module")
def payload(tmp_path_factory):
    """The portable installation, unpacked elsewhere. Its environment names another OpenMS's data."""
    folder = tmp_path_factory.mktemp("pay load")
    execute(["cmake", "--build", str(BUILD), "--target", "knime_payload"])
    execute(["cmake", "-E", "tar", "xf", str(BUILD / "knime" / "payload" / "binaries_lnx_64.zip")], cwd=folder)
    other = tmp_path_factory.mktemp("other")
    (other / "CHEMISTRY").mkdir()
    for name in ("Elements.xml", "unimod.xml"):
        (other / "CHEMISTRY" / name).write_text("of another version")
    return folder, {"PATH": f"{folder / 'bin'}:/usr/bin:/bin", "OPENMS_DATA_PATH": str(other)}


def test_the_payload_brings_its_own_libraries(payload):
    folder, environment = payload
    lines = execute(["/usr/bin/ldd", str(folder / "bin" / "InteQuan")], env=environment).splitlines()
    outside = {line.split(".so")[0].strip() for line in lines if "=>" in line and str(folder) not in line}
    assert len(lines) > 10 and outside <= {"libc", "libm", "libdl", "librt", "libpthread", "libresolv"}


def run_node(payload, tool, folder, **more):
    """As GenericKnimeNodes' OpenMSCommandGenerator calls it, with every output connected. Returns their texts."""
    ctd = read_xml(ROOT / "knime" / "descriptors" / f"{tool}.ctd")
    options = ctd.find("PARAMETERS/NODE/NODE")
    given, outputs = {**TESTS[tool][0], **more}, {}
    for item in options.iterfind("*[@type='output-file']"):
        count = len(given["in"].split(",")) if item.tag == "ITEMLIST" else 1
        paths = [folder / f"{item.get('name')}{n}{item.get('supported_formats')[1:]}" for n in range(count)]
        given[item.get("name")], outputs[item.get("name")] = ",".join(map(str, paths)), paths[0]
    for item in list(options):
        if item.get("name") not in given:
            if item.get("type") == "input-file":
                options.remove(item)
            continue
        for entry in str(given[item.get("name")]).split(","):
            holder = ElementTree.SubElement(item, "LISTITEM") if item.tag == "ITEMLIST" else item
            holder.set("value", str(DATA / entry) if item.get("type") == "input-file" else entry)
    ElementTree.ElementTree(ctd).write(folder / "params.ini")
    execute([str(payload[0] / "bin" / tool), "-ini", str(folder / "params.ini")], env=payload[1])
    return {name: path.read_text() for name, path in outputs.items()}


@pytest.mark.parametrize("tool", TOOLS)
def test_each_node_runs_with_all_its_outputs(payload, tool, tmp_path):
    _, output, pattern = TESTS[tool]
    made = run_node(payload, tool, tmp_path)
    assert re.search(pattern, made[output]) and all(made.values())


@pytest.mark.parametrize(
    "tool, option, value, output",
    [("ResponseCorrector", "method", "median", "out_reference"), ("PanelEvaluator", "model", "logistic", "out_sizes")],
)
def test_an_output_that_does_not_apply_says_so(payload, tool, option, value, output, tmp_path):
    made = run_node(payload, tool, tmp_path, **{option: value})
    assert made[output].startswith(f"# -{output} does not apply") and "does not apply" in made["out_qc"]


def test_a_panel_is_carried_on_with_no_ranking(payload, tmp_path):
    (tmp_path / "panel.tsv").write_text(run_node(payload, "InteQuanCalibrator", tmp_path)["out"])
    bridge = simulate("targeted", tmp_path / "bridge", subjects=0, pools=6, lots=2, handling=0, seed=2)
    lots = {"in": f"{bridge}.tsv", "design": f"{bridge}.design.tsv"}
    made = run_node(payload, "InteQuanCalibrator", tmp_path, panel=tmp_path / "panel.tsv", **lots)
    assert "does not apply" in made["out_ranking"] and "normalizer" in made["out"]


class Dataset:
    def __init__(self, source, folder):
        self.path = shutil.copy(source, folder / f"data 'set' {len(list(folder.iterdir()))}.dat")
        self.element_identifier = f"../{HOSTILE} {source.name}"

    def __str__(self):
        return str(self.path)


def galaxy_value(param, given, folder):
    value = given.get(param.get("name"))
    if param.get("type") == "data":
        datasets = [Dataset(DATA / name, folder) for name in value.split(",")] if value else [None]
        return datasets if param.get("multiple") == "true" else datasets[0]
    selected = [option.get("value") for option in param.iterfind("option[@selected='true']")]
    return value or param.get("value", param.get("checked", ",".join(selected)))


def run_wrapper(tool, folder, **more):
    """Renders the wrapper with the values of its own test, as Galaxy would, and runs the command."""
    root = read_xml(ROOT / "share" / "galaxy" / f"{tool}.xml")
    given = {param.get("name"): param.get("value") for param in root.iterfind("tests/test/param")} | more
    names, advanced = (
        {p.get("name"): galaxy_value(p, given, folder) for p in root.iterfind(path)}
        for path in ("inputs/param", "inputs/section/param")
    )
    names.update(advanced=SimpleNamespace(**advanced), ini=folder / "tmp 'config'")
    names["ini"].write_text(str(Template(root.findtext("configfiles/configfile"), searchList=[names])))
    line = str(Template(root.findtext("command"), searchList=[names])).replace("\n", " ")
    execute(
        ["bash", "-c", line],
        cwd=folder,
        env={**ENVIRONMENT, "PATH": f"{BUILD / 'bin'}:/usr/bin:/bin", "GALAXY_SLOTS": "2"},
    )
    assert not list(folder.rglob("pwned"))
    return root


@pytest.mark.parametrize("tool", TOOLS)
def test_each_galaxy_wrapper_passes_its_own_test(tool, tmp_path):
    root = run_wrapper(tool, tmp_path)
    made = {data.get("name"): tmp_path / data.get("from_work_dir") for data in root.iterfind("outputs/data")}
    lists = {node.get("name"): int(node.get("count")) for node in root.iterfind("tests/test/output_collection")}
    assert lists == {name: len(list((tmp_path / name).iterdir())) for name in lists}
    assert sum(map(Path.exists, made.values())) + len(lists) == int(root.find("tests/test").get("expect_num_outputs"))
    for output in root.iterfind("tests/test/output"):
        assert re.search(output.find("*/has_text_matching").get("expression"), made[output.get("name")].read_text())


def test_text_reaches_the_tool_as_typed(tmp_path):
    run_wrapper("ResponseCorrector", tmp_path, param_contaminants=f"-{HOSTILE}", wanted="out")
    recorded = read_xml(tmp_path / "out.consensusXML").find(".//UserParam[@name='parameter: contaminants']")
    assert recorded.get("value") == f"-{HOSTILE}"
