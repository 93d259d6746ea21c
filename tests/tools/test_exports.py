"""One small simulated study, in the layouts of other programs. Protein P0 is four times as high in run b."""

import gzip
import sys
import zipfile

import numpy as np
import openpyxl
import pytest

from pyquant.files import read_matrix, read_rows, write_rows
from pyquant.programs import BUILD, CORRUPT, INCOMPATIBLE, run
from pyquant.studies import sequence_of

IONS = [
    (f"P{n // 3}", sequence_of(n), 1000.0 * (n + 1), 4000.0 * (n + 1) if n < 3 else 1000.0 * (n + 1)) for n in range(30)
]


def long(row_of):
    return [row_of(name, p, s, value) for p, s, *values in IONS for name, value in zip("ab", values)]


def wide(row_of, pattern):
    return [{**row_of(p, s), pattern.format("a", 1): a, pattern.format("b", 2): b} for p, s, a, b in IONS]


def diann(r, p, s, value, **more):
    return {
        "File.Name": f"D:\\raw\\{r}.raw",
        "Run": r,
        "Protein.Group": p,
        "Genes": f"G{p}",
        "Modified.Sequence": s,
        "Precursor.Charge": 2,
        "Q.Value": 0.001,
        "Precursor.Quantity": value,
        "RT": 10.5,
        **more,
    }


def psm(r, p, s, value, **more):
    return {
        "Spectrum": f"{r}.{int(value)}.{s}.2",
        "Peptide": s,
        "Charge": 2,
        "Assigned Modifications": "",
        "Protein": p,
        "Intensity": value,
        "Mapped Proteins": "",
        **more,
    }


LAYOUTS = {
    "DIA-NN report": long(diann),
    "DIA-NN pr_matrix": wide(
        lambda p, s: {"Protein.Group": p, "Modified.Sequence": s, "Precursor.Charge": 2, "Precursor.Id": s + "2"},
        "D:\\{}.raw",
    ),
    "FragPipe combined": wide(
        lambda p, s: {
            "Peptide Sequence": s,
            "Charge": 2,
            "Assigned Modifications": "N-term(42.0106)",
            "Protein": p,
            "Mapped Proteins": "",
            "a MaxLFQ Intensity": 1,
            "a Spectral Count": 2,
        },
        "{} Intensity",
    ),
    "Sage": wide(
        lambda p, s: {"peptide": f"[+42.0106]-{s}", "charge": -1, "proteins": p, "q_value": 0, "spectral_angle": 1},
        "{}.mzML.gz",
    ),
    "MaxQuant peptides": wide(
        lambda p, s: {"Sequence": s, "Proteins": p, "Charges": "2;3", "Intensity": 7}, "Intensity.{}"
    ),
    "AlphaDIA precursor matrix": wide(
        lambda p, s: {
            "mod_seq_charge_hash": 5,
            "genes": p,
            "decoy": 0,
            "mods": "Acetyl@Protein_N-term",
            "mod_sites": 0,
            "sequence": s,
            "charge": 2,
        },
        "{}",
    ),
    "PEAKS": wide(
        lambda p, s: {
            "Peptide": f"C(+57.02){s}",
            "Quality": 1,
            "z": 2,
            "Avg. Area": 5,
            "Accession": p,
            "Group 1 Area": 3,
            "a m/z": "-",
            "b m/z": 500,
        },
        "{} Area",
    ),
    "Proteome Discoverer peptide groups": wide(
        lambda p, s: {
            "Annotated Sequence": f"[K].CSC{s}.[A]",
            "Master Protein Accessions": p,
            "Modifications": "2xCarbamidomethyl [C1; C3]; 1xPhospho [S/T]",
        },
        "Abundance: F{1}: Sample",
    ),
    "Spectronaut precursors": long(
        lambda r, p, s, v: {
            "R.FileName": r,
            "PG.ProteinGroups": p,
            "EG.PrecursorId": f"_C[+C2+H3+N+O]{s}_.2",
            "FG.Quantity": v,
            "EG.IsImputed": "False",
        }
    ),
    "Spectronaut pivot": wide(
        lambda p, s: {"PG.ProteinGroups": p, "EG.PrecursorId": f"_{s}_.2"}, "[{1}] {0}.raw.EG.TotalQuantity (Settings)"
    ),
    "OpenSWATH": long(
        lambda r, p, s, v: {
            "filename": f"/x/{r}.mzML",
            "ProteinName": p,
            "FullPeptideName": s,
            "Charge": 2,
            "Intensity": v,
            "decoy": 0,
            "peak_group_rank": 1,
            "m_score": 0.001,
        }
    ),
}


def quantify(folder, rows, tool="ResponseCorrector", **options):
    source = write_rows(folder / "in.tsv", rows) if isinstance(rows, list) else rows
    options.setdefault("method", {"ResponseCorrector": "none", "InteQuan": "sisquan"}.get(tool, "median_sweep"))
    printed = run(tool, in_=source, out_proteins=folder / "out.tsv", **options)
    return read_matrix(folder / "out.tsv"), printed


def ratios(matrix):
    return dict(zip(matrix.proteins, np.round(matrix.values[:, 1] / matrix.values[:, 0], 6)))


RIGHT = {f"P{n}": 4 if n == 0 else 1 for n in range(10)}


def save_workbook(path, rows):
    book = openpyxl.Workbook()
    for row in [list(rows[0]), *(list(row.values()) for row in rows)]:
        book.active.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_planted_ratios_in_any_form(name, tmp_path):
    matrix, printed = quantify(tmp_path, LAYOUTS[name])
    assert f"rows ({name}" in printed and ratios(matrix) == RIGHT and matrix.columns in (["a", "b"], ["F1", "F2"])
    german = write_rows(
        tmp_path / "german.csv",
        (
            {k: f"{v:.2f}".replace(".", ",") if isinstance(v, float) else v for k, v in row.items()}
            for row in LAYOUTS[name]
        ),
        ";",
    )
    german.write_bytes(gzip.compress(("A title\r\n" + german.read_text().replace("\n", "\r\n")).encode("utf-16")))
    for form in (german, save_workbook(tmp_path / "in.xlsx", LAYOUTS[name])):
        assert quantify(tmp_path, form)[0].rows == matrix.rows


@pytest.fixture
def write_parquet(monkeypatch):
    if not (BUILD / "arrow").exists():
        pytest.skip("This build has no pyarrow.")
    monkeypatch.setattr(sys, "path", [str(BUILD / "arrow"), *sys.path])
    import pyarrow.parquet

    def write(path, columns, **options):
        pyarrow.parquet.write_table(pyarrow.table(columns), path, **options)
        return path

    return write


def test_parquet_is_read_and_damage_is_refused(write_parquet, tmp_path):
    rows = long(lambda *cells: diann(*cells, Channel="", Decoy=0))
    path = write_parquet(
        tmp_path / "report.parquet", {name: [row[name] for row in rows] for name in rows[0]}, row_group_size=7
    )
    assert ratios(quantify(tmp_path, path)[0]) == RIGHT
    path.write_bytes(path.read_bytes()[:-20])
    assert "damaged" in run("ResponseCorrector", CORRUPT, in_=path, out_proteins=tmp_path / "none.tsv")
    write_parquet(path, {name: [value] * 3_000_000 for name, value in rows[0].items()}, row_group_size=10**7)
    assert "over the limit" in run("ResponseCorrector", CORRUPT, in_=path, out_proteins=tmp_path / "none.tsv")
    assert not (tmp_path / "none.tsv").exists()


@pytest.mark.parametrize(
    "storage",
    [
        {},
        {"use_dictionary": False, "data_page_size": 50, "write_batch_size": 3},
        {"dictionary_pagesize_limit": 20, "write_batch_size": 5, "data_page_version": "2.0"},
        {"use_dictionary": False, "column_encoding": {"sequence": "DELTA_BYTE_ARRAY"}, "row_group_size": 700},
    ],
)
def test_parquet_text_with_nulls_is_that_of_the_text_table(write_parquet, tmp_path, storage):
    cells = [(run_name, k) for run_name in ("a", "b", "ç") for k in range(900)]
    columns = {
        "run": [run_name for run_name, _ in cells],
        "protein": [None if k % 7 == 0 else f"P{k // 9}" for _, k in cells],
        "sequence": ["PEP" + "".join("ADEFGHILST"[int(digit)] for digit in str(k)) + "K" for _, k in cells],
        "charge": [2] * len(cells),
        "rt_seconds": [300.0 + k for _, k in cells],
        "intensity": [1000.0 + place for place in range(len(cells))],
    }
    lines = [list(columns), *zip(*columns.values())]
    text = tmp_path / "ions.tsv"
    text.write_text("".join("\t".join(str(cell or "") for cell in line) + "\n" for line in lines), "utf-8")
    for path in (text, write_parquet(tmp_path / "ions.parquet", columns, **storage)):
        run("ResponseCorrector", in_=path, method="none", out_peptides=tmp_path / f"from{path.suffix}.tsv")
    assert (tmp_path / "from.parquet.tsv").read_bytes() == (tmp_path / "from.tsv.tsv").read_bytes()


def test_a_damaged_or_swollen_workbook_is_refused(tmp_path):
    path, out = save_workbook(tmp_path / "in.xlsx", long(diann)), tmp_path / "none.tsv"
    with zipfile.ZipFile(path) as whole, zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as big:
        for name in whole.namelist():
            big.writestr(name, whole.read(name) + b" " * (40_000_000 * name.endswith("sheet1.xml")))
    assert "over the limit" in run("ResponseCorrector", CORRUPT, in_=tmp_path / "big.xlsx", out_proteins=out)
    path.write_bytes(path.read_bytes()[:-50])
    assert "damaged" in run("ResponseCorrector", CORRUPT, in_=path, out_proteins=out) and not out.exists()


LABELLED = {
    "DIA-NN 2": long(lambda r, p, s, v: diann("x", p, s + "(SILAC)", v, Channel="LH"[r == "a"])),
    "DIA-NN 1.8": long(lambda r, p, s, v: diann("x", p, f"{s}(SILAC-K-{'LH'[r == 'a']})", v)),
    "FragPipe PSMs": long(
        lambda r, p, s, v: psm("x", p, s, v, **{"Assigned Modifications": "8K(8.0142)" * (r == "a")})
    ),
    "FragPipe": [
        {
            "Peptide Sequence": s,
            "Modified Peptide": s,
            "Charge": 2,
            "Protein": p,
            "x Light Intensity": b,
            "x Heavy Intensity": a,
        }
        for p, s, a, b in IONS
    ],
    "MaxQuant": [
        {
            "Raw file": "x",
            "Proteins": p,
            "Modified sequence": f"_{s}_",
            "Charge": 2,
            "Intensity": a + b,
            "Intensity L": b,
            "Intensity H": a,
        }
        for p, s, a, b in IONS
    ],
    "Proteome Discoverer": long(
        lambda r, p, s, v: {
            "Spectrum File": "x.raw",
            "Master Protein Accessions": p,
            "Sequence": s,
            "Charge": 2,
            "Modifications": "K8(Label:13C(6))" * (r == "a"),
            "Quan Channel": ["Light", "Heavy"][r == "a"],
            "Precursor Abundance": v,
        }
    ),
}


@pytest.mark.parametrize("name", LABELLED)
def test_light_and_heavy_are_never_merged(name, tmp_path):
    matrix, _ = quantify(tmp_path, LABELLED[name], "InteQuan")
    assert dict(zip(matrix.proteins, matrix.values[:, 0])) == RIGHT
    assert "Use InteQuan" in run(
        "ResponseCorrector", INCOMPATIBLE, in_=tmp_path / "in.tsv", out_proteins=tmp_path / "o.tsv"
    )


def test_voltages_and_fragments_are_compared_only_with_their_like(tmp_path):
    rows = [
        psm(r, p, s, v * share, **{"Compensation Voltage": volts})
        for p, s, *values in IONS
        for r, v in zip("ab", values)
        for volts, share in ((-45, 1), (-65, 0.25))
        if (r, volts) != ("b", -45)
    ]
    assert ratios(quantify(tmp_path, rows)[0]) == RIGHT
    rows = [
        {"File Name": r, "Protein Name": p, "Peptide": s, "Fragment Ion": ion, "Area": v * share}
        for p, s, *values in IONS
        for r, v in zip("ab", values)
        for ion, share in (("y3", 1), ("y4", 0.1), ("precursor", 9 * (r == "a") + 1))
        if (r, ion) != ("b", "y4")
    ]
    assert ratios(quantify(tmp_path, rows)[0]) == RIGHT


def test_runs_of_one_name_in_two_folders_stay_apart_and_other_collisions_are_named(tmp_path):
    rows = long(lambda r, p, s, v: {**diann("x", p, s, v), "File.Name": f"/{r}/x.raw"})
    assert ratios(quantify(tmp_path, rows)[0]) == RIGHT
    assert (
        "3 rows have the run, peptide and charge of another"
        in quantify(tmp_path, long(lambda r, *cells: diann("x", *cells)))[1]
    )


def test_dia_nn_keeps_its_groups_and_its_marks(tmp_path):
    rows = long(lambda r, p, s, v: diann(r, p.replace("P1", "P0;P1"), s, v, **{"Global.PG.Q.Value": 0.3 * (p == "P2")}))
    found = ratios(quantify(tmp_path, rows, out_mztab=tmp_path / "o.mzTab")[0])
    assert (found["P0"], found["P0;P1"], "P2" in found) == (4, 1, False)
    accessions = [
        line.split("\t")[1] for line in (tmp_path / "o.mzTab").read_text().splitlines() if line.startswith("PRT")
    ]
    assert len(set(accessions)) == 9


def test_a_target_that_matches_a_contaminant_is_kept_or_named(tmp_path):
    rows = long(
        lambda r, p, s, v: psm(r, p, s, v, **{"Mapped Proteins": {"P0": "contam_P0", "P1": "contam_K"}.get(p, "")})
    )
    matrix, printed = quantify(tmp_path, rows)
    assert "P0" in matrix.proteins and "P1" not in matrix.proteins and "-keep_contaminants): 'P1'" in printed
    assert ratios(quantify(tmp_path, rows, keep_contaminants=True)[0]) == RIGHT


def test_skyline_forms_and_marks(tmp_path):
    def area(p, s, name, mz, product, value, **more):
        return {
            "Protein": p,
            "Peptide": s,
            "File Name": name,
            "Precursor Mz": mz,
            "Precursor Charge": 2,
            "Product Mz": product,
            "Fragment Ion": "y4",
            "Area": value,
            "Truncated": "False",
            **more,
        }

    rows = [
        row
        for name in "ab"
        for row in (
            area("P0", "AMAAAK", name, 500, 400, 10),
            area("P0", "AMAAAK", name, 507.997, 400, 1),
            area("P1", "GMGGGK", name, 600, 400, 1, Truncated=name == "b"),
            area("P1", "GMGGGK", name, 604.007, 408.014, 2),
        )
    ]
    matrix, _ = quantify(tmp_path, [*rows, area("P1", "GMGGGK", "#N/A", 600, 400, "#N/A"), rows[3]], "InteQuan")
    assert [list(row.values()) for row in matrix.rows] == [["P0", "NA", "NA"], ["P1", "0.5", "NA"]]


def test_channels_are_matched_by_name_and_never_by_an_uncertain_order(tmp_path):
    channels = ["126", *(f"{mass}{kind}" for kind in ("N", "C", "ND") for mass in range(128, 135))]
    rows = [
        psm("x", p, s, a, **{"Quan Usage": "true"}, **{f"s{k}": a * (1 + k * (p == "P0")) for k in range(22)})
        for p, s, a, _ in IONS
    ]
    sheet = [{"channel": channel, "sample": f"s{k}"} for k, channel in enumerate(channels)]
    matrix, _ = quantify(
        tmp_path, rows, "IsobaricSummarizer", design=write_rows(tmp_path / "d.tsv", sheet), loading="none"
    )
    assert matrix["P0"] / matrix["P0"][0] == pytest.approx([1 + int(name[1:]) for name in matrix.columns])
    other = write_rows(tmp_path / "d.tsv", ({**row, "sample": "my" + row["sample"]} for row in sheet))
    assert "programs differ" in run(
        "IsobaricSummarizer", INCOMPATIBLE, in_=tmp_path / "in.tsv", design=other, out_proteins=tmp_path / "o.tsv"
    )


@pytest.mark.parametrize(
    "describing, pattern",
    [
        ({"Majority protein IDs": "{}", "Gene names": "G{}", "Intensity a1": "1", "Reverse": ""}, "LFQ intensity {}"),
        ({"Protein.Group": "{}", "Protein.Names": "x", "Genes": "G{}", "N.Sequences": "3"}, "D:\\{}.raw"),
        (
            {"Protein": "{}", "Gene": "G{}", "a1 Intensity": "1", "Indistinguishable Proteins": ""},
            "{} MaxLFQ Intensity",
        ),
        ({"protein": "{}", "gene": "G{}", "pathway": "glycolysis"}, "{}"),
    ],
)
def test_protein_tables_of_other_programs_give_hits_with_genes(describing, pattern, tmp_path):
    names, chance = ["a1", "a2", "a3", "b1", "b2", "b3"], np.random.default_rng(1)
    table = write_rows(
        tmp_path / "in.tsv",
        (
            {
                **{k: v.format(f"P{p}") for k, v in describing.items()},
                **{pattern.format(name): 2 ** chance.normal(20 + 3 * (p == 7 and name > "b"), 0.1) for name in names},
            }
            for p in range(40)
        ),
    )
    design = write_rows(tmp_path / "d.tsv", ({"Run": name, "Group": name[0]} for name in names))
    run("ProteinComparator", in_=table, design=design, out=tmp_path / "hits.tsv")
    first = read_rows(tmp_path / "hits.tsv")[0]
    assert first["gene"] == "GP7" and float(first["log2_fold_change"]) == pytest.approx(3, abs=0.3)
    if "protein" not in describing:
        assert "to ProteinComparator" in run(
            "ResponseCorrector", INCOMPATIBLE, in_=table, out_proteins=tmp_path / "o.tsv"
        )
