"""Files as people and programs save them give the clean file's result."""

import csv
import gzip
import io
import re

import pytest

from pyquant.programs import BUILD, CORRUPT, ENVIRONMENT, INCOMPATIBLE, REFERENCE, command, execute, run, simulate

NUMBER = re.compile(r"-?\d+\.\d+(e[-+]?\d+)?")


def saved(rows, delimiter="\t", newline="\n", encoding="utf-8", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline, **options).writerows(rows)
    return text.getvalue().encode(encoding)


def each_cell(rows, change):
    return [[change(cell) for cell in row] for row in rows]


def decimal_commas(rows):
    return each_cell(rows, lambda cell: cell.replace(".", ",") if NUMBER.fullmatch(cell) else cell)


TABLE_FORMS = {
    "byte-order mark": lambda rows: saved(rows, encoding="utf-8-sig"),
    "UTF-16": lambda rows: saved(rows, newline="\r\n", encoding="utf-16"),
    "UTF-16 big-endian": lambda rows: b"\xfe\xff" + saved(rows, encoding="utf-16-be"),
    "Windows-1252": lambda rows: saved(rows, encoding="cp1252"),
    "commas": lambda rows: saved(rows, ","),
    "semicolons and decimal commas": lambda rows: saved(decimal_commas(rows), ";"),
    "quoted decimal commas": lambda rows: saved(decimal_commas(rows), ","),
    "quotes": lambda rows: saved(rows, quoting=csv.QUOTE_ALL),
    "CR": lambda rows: saved(rows, newline="\r"),
    "no last line end": lambda rows: saved(rows).rstrip(b"\n"),
    "title": lambda rows: saved([["Study 7, März"], [], *rows]),
    "empty rows": lambda rows: saved([*rows[:2], [], [""] * len(rows[0]), *rows[2:], [], []]),
    "empty columns": lambda rows: saved([["", *row, "", ""] for row in rows]),
    "padding": lambda rows: saved(each_cell(rows, lambda cell: f" {cell} ")),
    "gzip": lambda rows: gzip.compress(saved(rows)),
    **{
        f"missing as {mark}": lambda rows, mark=mark: saved(each_cell(rows, lambda c: mark if c == "NA" else c))
        for mark in ("NaN", "#N/A", "null", "")
    },
}


@pytest.fixture(scope="module")
def jobs(tmp_path_factory):
    """For each kind of table: the tool, the option that takes the table, and all options."""
    folder = tmp_path_factory.mktemp("clean")
    free, plex = simulate("label-free", folder / "free", ions=120), simulate("isobaric", folder / "plex", proteins=8)
    srm = simulate("targeted", folder / "srm", subjects=12)
    for path in (folder / "free.tsv", folder / "free.design.tsv"):
        text = path.read_text().replace("CONST", "CÖNST").replace("\tA1\t", "\tÄ1\t")
        path.write_text(re.sub(r"(\n.*\t)[^\t]*\n", r"\1NA\n", text, 1) if path.name == "free.tsv" else text)
    free_options, plex_options, srm_options = (
        {"in_": f"{s}.tsv", "design": f"{s}.design.tsv"} for s in (free, plex, srm)
    )
    run("ResponseCorrector", **free_options, out_proteins=folder / "matrix.tsv")
    run("InteQuanCalibrator", **srm_options, out=folder / "panel.tsv")
    maps = simulate("feature-maps", folder / "map", maps=2, features=200)
    run("ProteoProfiler", in_=sorted(folder.glob("map0*")), out_peptides=folder / "peptides.tsv")
    sequence = (folder / "peptides.tsv").read_text().splitlines()[1].split("\t")[1]
    (folder / "curation.tsv").write_text(f"action\tsequence\nexclude_peptide\t{sequence}\n")
    return {
        "label-free": ("ResponseCorrector", "in_", "out_proteins", free_options),
        "design": ("ResponseCorrector", "design", "out_proteins", free_options),
        "isobaric": ("IsobaricSummarizer", "in_", "out_proteins", plex_options),
        "isobaric design": ("IsobaricSummarizer", "design", "out_proteins", plex_options),
        "targeted": ("InteQuan", "in_", "out_proteins", {**srm_options, "panel": folder / "panel.tsv"}),
        "panel": ("InteQuan", "panel", "out_proteins", {**srm_options, "panel": folder / "panel.tsv"}),
        "matrix": (
            "PrecisionAssessor",
            "in_",
            "out_proteins",
            {**free_options, "in_": folder / "matrix.tsv", "names": "m"},
        ),
        "curation": (
            "ProteoProfiler",
            "curation",
            "out_proteins",
            {"in_": sorted(folder.glob("map0*")), "design": f"{maps}.design.tsv", "curation": folder / "curation.tsv"},
        ),
        "consensusXML": ("ResponseCorrector", "in_", "out_proteins", {"in_": f"{free}.consensusXML"}),
    }


def result_of(job, folder, content=None, **popen):
    tool, option, output, options = job
    if content is not None:
        (folder / "dataset.dat").write_bytes(content)
        options = {**options, option: folder / "dataset.dat"}
    execute(command(tool, **options, **{output: folder / "result.tsv"}), **popen)
    return (folder / "result.tsv").read_text()


def text_of(job):
    with open(job[3][job[1]], encoding="utf-8") as file:
        return file.read()


def rows_of(job):
    return list(csv.reader(text_of(job).splitlines(), delimiter="\t"))


@pytest.mark.parametrize("kind", ["label-free", "design", "isobaric", "targeted", "panel", "matrix", "curation"])
def test_every_form_of_a_table(jobs, kind, tmp_path):
    expected = result_of(jobs[kind], tmp_path)
    assert len(expected.splitlines()) > 5
    rows = rows_of(jobs[kind])
    for form, save in TABLE_FORMS.items():
        assert result_of(jobs[kind], tmp_path, save(rows)) == expected, form
    for spell in (str.upper, lambda name: name.replace("_", " "), lambda name: name.replace("_", ".")):
        header = [spell(name) if kind != "matrix" or name == "protein" else name for name in rows[0]]
        assert result_of(jobs[kind], tmp_path, saved([header, *rows[1:]])) == expected


def test_the_locale_changes_nothing(jobs, tmp_path):
    execute(["localedef", "-i", "de_DE", "-f", "UTF-8", str(tmp_path / "de_DE.UTF-8")])
    german = {**ENVIRONMENT, "LOCPATH": str(tmp_path), "LC_ALL": "de_DE.UTF-8"}
    assert execute(["/usr/bin/printf", "%.1f", "1"], env=german) == "1,0"
    for kind in ("label-free", "consensusXML", "panel"):
        assert result_of(jobs[kind], tmp_path, env=german) == result_of(jobs[kind], tmp_path)


def test_what_cannot_be_read_safely_is_explained(jobs, tmp_path):
    table = b"run;protein;sequence;charge;rt_seconds;intensity\na;P;AAK;2;10;1,234\n"
    for content, words in ((b"PK\x03\x04" + bytes(40), "workbook"), (table, "1,234")):
        (tmp_path / "in").write_bytes(content)
        assert words in run("ResponseCorrector", CORRUPT, in_=tmp_path / "in", out_proteins=tmp_path / "o")


def test_every_form_of_a_design(jobs, tmp_path):
    job = jobs["design"]
    expected, (header, *rows) = result_of(job, tmp_path), rows_of(job)
    windows = [[f"{7 * int(r[0])}", r[1], "D:\\My Data\\" + r[2].replace(".mzML", "") + ".RAW", *r[3:]] for r in rows]
    extra = ["99", "1", "unused.raw", "1", "unused", *rows[0][5:]]
    assert result_of(job, tmp_path, saved([["# note"], header, ["# note"], *windows, extra])) == expected
    assert "unused" in run(job[0], in_=job[3]["in_"], design=tmp_path / "dataset.dat", out_proteins=tmp_path / "o")
    sdrf = [["source name", "comment[data file]", "comment[label]", "factor value[x]"]]
    sdrf += [[r[4], r[2], "AC=MS:1002038;NT=label free sample", r[5]] for r in rows]
    assert result_of(job, tmp_path, saved(sdrf)) == expected


def test_channel_aliases(tmp_path):
    study = simulate("isobaric", tmp_path / "s", proteins=5, channels=10, plexes=2)
    job = ("IsobaricSummarizer", "design", "out_proteins", {"in_": f"{study}.tsv", "design": f"{study}.design.tsv"})
    expected, (header, *rows) = result_of(job, tmp_path), rows_of(job)
    kit = "126 127N 127C 128N 128C 129N 129C 130N 130C".split()
    for names in ([*kit, "131"], [*kit, "131N"], ["TMT" + name for name in [*kit, "131"]]):
        named = [[*r[:3], names[int(r[3]) - 1], *r[4:]] for r in rows]
        assert result_of(job, tmp_path, saved([header, *named])) == expected


XML_FORMS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "UTF-16": lambda text: re.sub(r'encoding="[^"]*"', 'encoding="UTF-16"', text, 1).encode("utf-16"),
    "byte-order mark": lambda text: re.sub(r'encoding="[^"]*"', 'encoding="UTF-8"', text, 1).encode("utf-8-sig"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "one line": lambda text: re.sub(r">\s+<", "><", text).encode(),
    "single quotes and spaces": lambda text: re.sub(r'="([^"\']*)"', r" = '\1'", text).encode(),
    "comments": lambda text: text.replace("<centroid", '<!-- </consensusElement> " --><centroid').encode(),
    "CDATA": lambda text: text.replace("<centroid", "<![CDATA[</consensusElement>]]><centroid").encode(),
    "entities": lambda text: text.replace('accession="C', 'accession="&#x43;').encode(),
    "OpenMS 1": lambda text: text.replace('version="1.7"', 'version="1.4"').replace("UserParam", "userParam").encode(),
    "no labels, size 0": lambda text: re.sub(r'( label="[^"]*")? size="\d+"', ' size="0"', text).encode(),
    "unknown modification": lambda text: re.sub(r'( sequence="[A-Z])', r"\1(Invented)", text).encode(),
}


def test_every_form_of_consensus_xml(jobs, tmp_path):
    job = jobs["consensusXML"]
    expected = result_of(job, tmp_path)
    for form, save in XML_FORMS.items():
        assert save(text_of(job)) != text_of(job).encode(), form
        assert result_of(job, tmp_path, save(text_of(job))) == expected, form
    latin = re.sub(r'encoding="[^"]*"', 'encoding="ISO-8859-1"', text_of(job), 1).replace('"CONST', '"CÖNST')
    assert result_of(job, tmp_path, latin.encode("latin-1")) == expected.replace("CONST", "CÖNST") != expected
    unnamed = re.sub(r'(<map id="\d+") name="[^"]*"', r'\1 name=""', text_of(job))
    assert result_of(job, tmp_path, unnamed.encode()).splitlines()[1:] == expected.splitlines()[1:]


def test_fractions_merged_by_rows_are_refused_with_the_fix(jobs, tmp_path):
    source = jobs["consensusXML"][3]["in_"]
    run("FileMerger", in_=[source, source], out=tmp_path / "m.consensusXML")
    assert "append_cols" in run("ResponseCorrector", INCOMPATIBLE, in_=tmp_path / "m.consensusXML", out=tmp_path / "o")


@pytest.mark.parametrize("kind", ["label-free", "isobaric", "targeted", "feature-maps"])
def test_our_reader_and_that_of_openms_agree(kind, tmp_path):
    simulate(kind, tmp_path / "s", **{"isobaric": {"proteins": 20}, "feature-maps": {"features": 500}}.get(kind, {}))
    for path in [*sorted(tmp_path.glob("*XML"))[:2], REFERENCE.parent / "fuzz/samples/openms/map.featureXML"][:2]:
        assert execute([str(BUILD / "tests" / "compare_readers"), str(path)]).split("\n")[-2] == "same"
