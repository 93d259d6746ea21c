"""What was written against release 1.0 keeps working."""

import re

import pytest

from integration.galaxy import TESTS
from pyquant.programs import BUILD, REFERENCE, ROOT, execute, run

RELEASE = REFERENCE / "release-1.0"
DATA = ROOT / "share" / "galaxy" / "test-data"

# Calls that only link if a released target still brings what it held.
CALLS = {
    "model": "groupProteins({}, {}, {}, summary); DisjointSets(2).unite(0, 1);",
    "response": "response::RollupOptions().validate(); response::replicateSets({}, {});",
    "proteoprofile": "proteoprofile::DetectionOptions().validate();",
    "isobaric": "isobaric::associate({}, {}, {});",
    "table": 'table::readDesign("", summary); table::readPanel("", summary); table::readProteinFile("", summary);'
    'table::readTransitionList("", summary); table::toMzTabText("");',
    "xml": 'xml::readTraMl(""); xml::readScans("", {}, summary); xml::Spool().append("");',
    "openms": "openms::StudyInput().kind(); openms::citations::li();",
}


def uses_of(entry, number):
    if "=" in entry:
        name, values = entry.split("=")
        return "".join(f"static_assert(sizeof(preciquant::{name}::{value}));\n" for value in values.split(","))
    name, _, members = entry.replace("::", "/").partition(":")
    name = "preciquant::" + name.replace("/", "::")
    inherited = "".join(f"using Base::{member}; " for member in members.split(",") if member)
    probe = f"using Base = {name}; struct Probe : Base {{ {inherited}}};" if members else ""
    return f"namespace use{number} {{ using {name}; {probe} }}\n"


def test_every_released_header_and_name_builds_against_the_installed_library(tmp_path):
    execute(["cmake", "--install", str(BUILD), "--prefix", str(tmp_path / "prefix")])
    rows = [line.split() for line in (RELEASE / "names.txt").read_text().splitlines()[1:]]
    assert len(rows) == 97
    project = "cmake_minimum_required(VERSION 3.24)\nproject(Old C CXX)\nfind_package(PreciQuant 1.0 REQUIRED)\n"
    areas = sorted({header.split("/")[0] for header, *_ in rows})
    for area in areas:
        code = ""
        for header, *entries in (row for row in rows if row[0].startswith(area + "/")):
            code += f'#include "preciquant/{header}"\n'
            for entry in entries:
                code += uses_of(entry, len(code))
        if area in CALLS:
            code += f"void call() {{ using namespace preciquant; Summary summary; {CALLS[area]} }}\n"
        (tmp_path / f"{area}.cpp").write_text(code + "int main() {}\n")
        project += f"add_executable({area} {area}.cpp)\ntarget_link_libraries({area} PreciQuant::{area})\n"
    (tmp_path / "CMakeLists.txt").write_text(project)
    execute(["cmake", "-B", "build", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={tmp_path / 'prefix'}"], cwd=tmp_path)
    execute(["cmake", "--build", "build"], cwd=tmp_path)
    for area in areas:
        execute([str(tmp_path / "build" / area)])


@pytest.mark.parametrize("ini", sorted(RELEASE.glob("*.ini")), ids=lambda path: path.stem)
def test_a_released_ini_file_gives_what_the_defaults_give(ini, tmp_path):
    values, output, pattern = TESTS[ini.stem]
    options = {
        name: [DATA / v if name in ("in", "design") else v for v in value.split(",")] for name, value in values.items()
    }
    for name, more in (("old", {"ini": ini}), ("new", {})):
        run(ini.stem, test=True, **options, **{output: tmp_path / name}, **more)
    assert re.search(pattern, (tmp_path / "old").read_text())
    assert (tmp_path / "old").read_text() == (tmp_path / "new").read_text()
