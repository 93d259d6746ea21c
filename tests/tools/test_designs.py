"""Designs as people write them, on simulated studies."""

import openpyxl
import pytest

from pyquant.files import read_matrix, read_rows, read_xml, write_rows
from pyquant.programs import CORRUPT, ILLEGAL, INCOMPATIBLE, run
from pyquant.studies import CHANNELS, RUNS, label_free_rows, reporter_rows


@pytest.fixture(scope="module")
def ions(tmp_path_factory):
    return write_rows(tmp_path_factory.mktemp("designs") / "ions.tsv", label_free_rows({0: 2}, proteins=40))


def evidence(row, **more):
    return {
        "Raw file": row["run"],
        "Proteins": row["protein"],
        "Gene names": "G" + row["protein"],
        "Modified sequence": f"_{row['sequence']}_",
        "Charge": 2,
        "Retention time": row["rt_seconds"] / 60,
        "Intensity": row["intensity"],
        **more,
    }


def test_an_export_and_a_workbook_give_named_hits_in_two_commands(tmp_path):
    table = write_rows(
        tmp_path / "evidence.txt", (evidence(row, Reverse="", id="") for row in label_free_rows({0: 2}, proteins=40))
    )
    table.write_text(table.read_text().replace("\t\t\n", "\n"))
    book = openpyxl.Workbook()
    book.active.append(["Notes on the study"])
    sheet = book.create_sheet("Samples")
    for row in (
        ["My samples"],
        [],
        ["File name", "Group"],
        *([f"{name}.raw", {"c1": "-Dox", "t1": "Null"}.get(name)] for name in RUNS),
    ):
        sheet.append(row)
    sheet.merge_cells("B4:B6")
    sheet.merge_cells("B7:B9")
    book.save(design := tmp_path / "samples.xlsx")
    run("ResponseCorrector", in_=table, design=design, out_mztab=tmp_path / "o.mzTab", out=tmp_path / "o.consensusXML")
    run("ProteinComparator", in_=tmp_path / "o.mzTab", design=design, control="-Dox", out=tmp_path / "hits.tsv")
    first = read_rows(tmp_path / "hits.tsv")[0]
    assert (first["contrast"], first["gene"], first["samples_case"]) == ("Null vs -Dox", "GP0", "3")
    assert next(read_xml(tmp_path / "o.consensusXML").iter("map")).get("name") == "c1.raw"


def test_a_sheet_of_plexes_and_channels_finds_their_fractions(tmp_path):
    conditions = ["control", "treated"] * 3
    rows = reporter_rows([conditions] * 2, {("P0", "treated"): 1})
    table = write_rows(
        tmp_path / "in.tsv", ({**row, "run": f"2024_{row['run']}_F{row['spectrum'] % 3 + 1}"} for row in rows)
    )
    for plexes in (["Plex1", "Plex2"], [1, 2]):
        sheet = write_rows(
            tmp_path / "d.csv",
            (
                {"Plex": plex, "Channel": channel, "Condition": condition}
                for plex in plexes
                for channel, condition in zip(CHANNELS, conditions)
            ),
            ",",
        )
        run("IsobaricSummarizer", in_=table, design=sheet, out_peptides=tmp_path / "p.tsv")
        run("ProteinComparator", in_=tmp_path / "p.tsv", design=sheet, out=tmp_path / "hits.tsv")
        first = read_rows(tmp_path / "hits.tsv")[0]
        assert (first["protein"], first["samples_case"]) == ("P0", "6") and float(
            first["log2_fold_change"]
        ) == pytest.approx(1, abs=0.1)


def test_fractions_of_an_export_are_joined_on_request_and_in_the_written_sheet(tmp_path):
    table = write_rows(
        tmp_path / "in.txt",
        (
            evidence({**row, "run": f"{row['run']}_{n // 6 % 2}"}, Experiment=row["run"], Fraction=n // 6 % 2 + 1)
            for n, row in enumerate(label_free_rows(proteins=40))
        ),
    )
    out = {"in_": table, "out_proteins": tmp_path / "p.tsv"}
    assert "-join_fractions" in run("ResponseCorrector", **out, out_design=tmp_path / "sheet.tsv")
    assert len(read_matrix(tmp_path / "p.tsv").columns) == 12
    by_name = write_rows(tmp_path / "names.tsv", ({"sample": name, "condition": name[0]} for name in RUNS))
    results = []
    for options in ({"join_fractions": True}, {"design": tmp_path / "sheet.tsv"}, {"design": by_name}):
        run("ResponseCorrector", **out, **options)
        results.append(read_matrix(tmp_path / "p.tsv"))
        assert results[-1].columns == RUNS and results[-1].values == pytest.approx(results[0].values)


def test_slips_are_named(ions, tmp_path):
    out = {"in_": ions, "out_proteins": tmp_path / "p.tsv"}
    design = write_rows(
        tmp_path / "d.tsv",
        ({"Fraction_Group": n // 3, "Fraction": n % 3, "Spectra_Filepath": name} for n, name in enumerate(RUNS)),
    )
    assert "share nearly all their ions" in run("ResponseCorrector", **out, design=design)
    write_rows(
        design, ({"file": name, "dose": level} for name, level in zip(RUNS, "Low Low Low High high High".split()))
    )
    assert "'high' beside 'High'" in run("ResponseCorrector", **out, design=design)
    write_rows(design, ({"file": name, "dose": 1} for name in [*RUNS, "c2"]))
    assert "line 8: 'c2' is already on line 3" in run("ResponseCorrector", CORRUPT, **out, design=design)
    write_rows(design, ({"sample": name, "dose": 1} for name in "ct"))
    assert "Not in the design: 'c1'" in run("ResponseCorrector", INCOMPATIBLE, **out, design=design)


def test_sdrf_with_pools_text_fractions_and_factors(ions, tmp_path):
    rows = [
        ("s1", "c1", "CEX1", "global"),
        ("s2", "c1", "CEX1", "global"),
        ("s1", "c2", "CEX2", "global"),
        ("s2", "c2", "CEX2", "global"),
        ("s3", "c3", "CEX1", "global"),
        ("s3", "t1", "CEX2", "enriched"),
        ("s3", "t2", "CEX2", "global"),
        ("s3", "t3", "CEX1", "enriched"),
    ]
    design = tmp_path / "d.sdrf.tsv"
    design.write_text(
        "source name\tcomment[data file]\tcomment[fraction identifier]\tfactor value[x]"
        "\tcomment[label]\tcomment[label]\n"
        + "".join("\t".join(row) + "\tUnlabeled sample\tnot applicable\n" for row in rows)
    )
    run(
        "ResponseCorrector",
        in_=ions,
        design=design,
        method="none",
        out_design=tmp_path / "sheet.tsv",
        out_proteins=tmp_path / "p.tsv",
    )
    assert read_matrix(tmp_path / "p.tsv").columns == ["s1+s2", "s3_2", "s3_3"]
    assert [row["x"] for row in read_rows(tmp_path / "sheet.tsv")] == ["global"] * 3 + [
        "enriched",
        "global",
        "enriched",
    ]


def test_the_command_line_guards_files_and_offers_commas(ions, tmp_path):
    before = ions.read_bytes()
    assert "file of its own" in run("ResponseCorrector", ILLEGAL, in_=ions, out_proteins=tmp_path / "p.tsv", log=ions)
    assert ions.read_bytes() == before
    assert "-delimiter comma" in run("ResponseCorrector", in_=ions, out_proteins=tmp_path / "p.csv")
    tabs = read_rows(tmp_path / "p.csv")
    (tmp_path / "db.fasta").write_text(">sp|P0|X_HUMAN Albumin OS=Homo sapiens GN=ALB PE=1\nMK\n")
    run(
        "ResponseCorrector",
        in_=ions,
        out_proteins=tmp_path / "p.csv",
        delimiter="comma",
        fasta=tmp_path / "db.fasta",
        out_mztab=tmp_path / "o.mzTab",
    )
    assert read_rows(tmp_path / "p.csv", ",") == tabs
    assert any(
        line.startswith("PRT\tP0\tAlbumin\t") and line.endswith("\tALB")
        for line in (tmp_path / "o.mzTab").read_text().splitlines()
    )
