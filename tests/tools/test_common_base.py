import pytest

from pyquant.files import read_xml
from pyquant.programs import BUILD, MISSING, NOT_FOUND, command, execute, run, simulate

TOOLS = sorted(path.name for path in (BUILD / "bin").iterdir())


@pytest.mark.parametrize("tool", TOOLS)
def test_descriptors_need_no_setup(tool, tmp_path):
    execute(command(tool, write_ctd=tmp_path), env={"HOME": str(tmp_path)})
    execute(command(tool, write_ini=tmp_path / "tool.ini"), env={"HOME": str(tmp_path)})
    descriptor = read_xml(tmp_path / f"{tool}.ctd")
    assert descriptor.get("name") == tool and descriptor.get("category")
    assert f"PreciQuant {descriptor.get('version')}" in run(tool, **{"-help": True})
    names = [[item.get("name") for item in root.iter() if item.tag.startswith("ITEM")]
             for root in (descriptor, read_xml(tmp_path / "tool.ini"))]
    assert names[0] == names[1] and "in" in names[0]


def test_missing_options_and_files_have_their_exit_codes(tmp_path):
    assert "-in is required" in run("ResponseCorrector", MISSING, out=tmp_path / "o")
    assert "at least one output" in run("ResponseCorrector", MISSING, in_=tmp_path / "absent")
    assert "absent" in run("ResponseCorrector", NOT_FOUND, in_=tmp_path / "absent", out=tmp_path / "o")


def test_the_closing_summary_is_printed_and_logged(tmp_path):
    study = simulate("label-free", tmp_path / "s", ions=200)
    printed = run("ResponseCorrector", in_=f"{study}.tsv", out_proteins=tmp_path / "p.tsv", contaminants="0000[12]$",
                  log=tmp_path / "log")
    for text in (printed, (tmp_path / "log").read_text()):
        assert all(words in text for words in ("ions: 200", "of contaminants", "runs corrected: 6", "p.tsv"))
