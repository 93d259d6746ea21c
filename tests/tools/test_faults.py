"""A failed run leaves no partial file and damages no earlier one, and hostile input is refused cheaply."""

import gzip
import os
import resource
import signal
import subprocess

import pytest

from pyquant.files import read_matrix, read_rows, read_xml, write_rows
from pyquant.formats import check_consensus_xml, check_mztab
from pyquant.programs import CORRUPT, UNWRITABLE, command, execute, run, simulate

TOOL = "ResponseCorrector"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return simulate("label-free", tmp_path_factory.mktemp("study") / "s", ions=600)


def test_a_full_disk_leaves_earlier_files_and_no_others(study, tmp_path):
    (tmp_path / "small").write_text("earlier")
    arguments = command(TOOL, in_=f"{study}.tsv", out_proteins=tmp_path / "small")
    printed = execute(
        [*arguments, "-out", str(tmp_path / "large")],
        UNWRITABLE,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50000, 50000)),
    )
    assert "large: File too large" in printed
    assert "No space left" in execute([*arguments, "-out_mztab", "/dev/full"], UNWRITABLE)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_killed_process_leaves_nothing_under_a_final_name(study, tmp_path):
    earlier, new, pipe = tmp_path / "earlier", tmp_path / "new", tmp_path / "pipe"
    earlier.write_text("earlier")
    os.mkfifo(pipe)
    # The mzTab is written last, and is larger than the pipe, so the tool waits there with the others complete.
    with subprocess.Popen(command(TOOL, in_=f"{study}.tsv", out=new, out_proteins=earlier, out_mztab=pipe)) as tool:
        with pipe.open("rb", buffering=0) as reader:
            assert reader.read(3)
            tool.kill()
    assert tool.returncode == -signal.SIGKILL and earlier.read_text() == "earlier" and not new.exists()


def test_output_paths_are_checked_before_the_input_is_read(tmp_path):
    source = tmp_path / "in"
    source.write_text("not a table")
    (tmp_path / "link").symlink_to(source)
    for out in (tmp_path / "absent" / "o", source / "o", tmp_path, source, tmp_path / "link"):
        assert str(out) in run(TOOL, UNWRITABLE, in_=source, out=out)
    assert source.read_text() == "not a table"


HOSTILE = {
    "declares entities": lambda: b'<!DOCTYPE a [<!ENTITY e SYSTEM "secret.txt">]><consensusXML>&e;</consensusXML>',
    "nested deeper than the limit": lambda: b"<consensusXML>" + b"<a>" * 100000,
    "line is longer than the limit": lambda: b"x" * (40 << 20),
    "expands": lambda: gzip.compress(b"<consensusXML>" + b"<a/>" * (100 << 20), 6),
}


@pytest.mark.parametrize("word", HOSTILE)
def test_input_past_a_limit_is_refused_in_little_memory(tmp_path, word):
    (tmp_path / "in").write_bytes(HOSTILE[word]())
    printed = execute(
        ["/usr/bin/time", "--format", "\n%M", *command(TOOL, in_=tmp_path / "in", out=tmp_path / "o")], CORRUPT
    )
    assert word in printed.replace(str(tmp_path), "") and int(printed.split()[-1]) < 300 << 10


def test_names_stay_text_in_every_output(study, tmp_path):
    names = ['tab\there "quoted" <b>&amp', "=1+1", "@x", "-A1"]
    rows = read_rows(f"{study}.tsv")
    renamed = dict(zip(dict.fromkeys(row["protein"] for row in rows), names))
    write_rows(tmp_path / "in.tsv", ({**row, "protein": renamed.get(row["protein"], row["protein"])} for row in rows))
    run(
        TOOL,
        in_=tmp_path / "in.tsv",
        min_peptides=1,
        out=tmp_path / "o.consensusXML",
        out_mztab=tmp_path / "o.mzTab",
        out_proteins=tmp_path / "p.tsv",
    )
    check_consensus_xml(tmp_path / "o.consensusXML")
    check_mztab(tmp_path / "o.mzTab")
    assert set(names) <= {hit.get("accession") for hit in read_xml(tmp_path / "o.consensusXML").iter("ProteinHit")}
    guarded = {names[0], "'=1+1", "'@x", "'-A1"}
    assert guarded <= set(read_matrix(tmp_path / "p.tsv").proteins)
    for source in ("p.tsv", "o.mzTab"):
        run(
            "PrecisionAssessor", in_=tmp_path / source, design=f"{study}.design.tsv", out_proteins=tmp_path / "back.tsv"
        )
        assert guarded <= {row["protein"] for row in read_rows(tmp_path / "back.tsv")}


def test_unusable_values_are_counted_and_reach_no_fit(study, tmp_path):
    rows = read_rows(f"{study}.tsv")
    write_rows(tmp_path / "without.tsv", rows[3:])
    for row, value in zip(rows, ("-5", "Inf", "NaN")):
        row["intensity"] = value
    printed = run(TOOL, in_=write_rows(tmp_path / "with.tsv", rows), out_proteins=tmp_path / "a")
    assert all(word in printed for word in ("negative", "infinite", "NaN"))
    run(TOOL, in_=tmp_path / "without.tsv", out_proteins=tmp_path / "b")
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text()
