"""The generated files are current, and KNIME's and Galaxy's ways of calling a tool work."""

import shutil
import xml.etree.ElementTree as ElementTree
from types import SimpleNamespace

import pytest
from Cheetah.Template import Template

from integration.galaxy import TESTS
from integration.generate import generated_files
from pyquant.files import read_xml
from pyquant.programs import BUILD, ENVIRONMENT, ROOT, execute

TOOLS = sorted(path.name for path in (BUILD / "bin").iterdir())
DATA = ROOT / "share" / "galaxy" / "test-data"
HOSTILE = "a 'b' \"c\" $(touch pwned) `touch pwned`; & <d>"


def test_no_generated_file_is_stale():
    stale = [name for name, text in generated_files(BUILD / "bin").items() if (ROOT / name).read_text() != text]
    assert not stale, "Run ./run generate"


@pytest.fixture(scope="module")
def payload(tmp_path_factory):
    """Unpacked elsewhere, with the environment of its binaries.ini."""
    folder = tmp_path_factory.mktemp("pay load")
    execute(["cmake", "--build", str(BUILD), "--target", "knime_payload"])
    execute(["cmake", "-E", "tar", "xf", str(BUILD / "knime" / "payload" / "binaries_lnx_64.zip")], cwd=folder)
    lines = (folder / "binaries.ini").read_text().replace("$ROOT", str(folder)).splitlines()
    return folder, dict(line.split("=", 1) for line in lines)


def test_the_payload_brings_its_own_libraries(payload):
    folder, environment = payload
    lines = execute(["/usr/bin/ldd", str(folder / "bin" / "InteQuan")], env=environment).splitlines()
    outside = {line.split(".so")[0].strip() for line in lines if "=>" in line and str(folder) not in line}
    assert len(lines) > 10 and outside <= {"libc", "libm", "libdl", "librt", "libpthread", "libresolv"}


@pytest.mark.parametrize("tool", TOOLS)
def test_the_payload_runs_from_a_filled_ctd_alone(payload, tool, tmp_path):
    values, output, text = TESTS[tool]
    ctd = read_xml(ROOT / "knime" / "descriptors" / f"{tool}.ctd")
    for name, value in {**values, output: str(tmp_path / "result")}.items():
        item = ctd.find(f"PARAMETERS/NODE/NODE/*[@name='{name}']")
        for entry in value.split(","):
            holder = ElementTree.SubElement(item, "LISTITEM") if item.tag == "ITEMLIST" else item
            holder.set("value", str(DATA / entry) if item.get("type") == "input-file" else entry)
    ElementTree.ElementTree(ctd).write(tmp_path / "filled.ctd")
    execute([str(payload[0] / "bin" / tool), "-ini", str(tmp_path / "filled.ctd")], env=payload[1])
    assert text in (tmp_path / "result").read_text()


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
    assert sum(path.exists() for path in made.values()) == int(root.find("tests/test").get("expect_num_outputs"))
    for output in root.iterfind("tests/test/output"):
        assert output.find("assert_contents/has_text").get("text") in made[output.get("name")].read_text()


def test_text_reaches_the_tool_as_typed(tmp_path):
    run_wrapper("ResponseCorrector", tmp_path, param_contaminants=f"-{HOSTILE}", wanted="out")
    recorded = read_xml(tmp_path / "out.consensusXML").find(".//UserParam[@name='parameter: contaminants']")
    assert recorded.get("value") == f"-{HOSTILE}"
