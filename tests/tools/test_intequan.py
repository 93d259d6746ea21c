from collections import defaultdict

import numpy as np
import pytest

from pyquant.files import read_matrix, read_rows, read_xml, write_rows
from pyquant.formats import check_consensus_xml, check_mztab
from pyquant.programs import CORRUPT, ILLEGAL, INCOMPATIBLE, REFERENCE, run, simulate

STABLE = [f"STABLE0{n}" for n in range(1, 7)]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return simulate("targeted", tmp_path_factory.mktemp("study") / "s", subjects=12, pools=4)


@pytest.fixture(scope="module")
def panel(study):
    run(
        "InteQuanCalibrator", in_=f"{study}.tsv", design=f"{study}.design.tsv", normalizers=STABLE, out=f"{study}.panel"
    )
    return f"{study}.panel"


def quantify(source, folder, **options):
    run("InteQuan", in_=source, out_proteins=folder / "p.tsv", **options)
    return read_matrix(folder / "p.tsv")


@pytest.mark.parametrize("method", ["raw", "epn", "sisquan", "intequan"])
def test_the_four_methods_equal_a_direct_calculation(study, tmp_path, method):
    areas = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for row in read_rows(f"{study}.tsv"):
        transition = row["PeptideSequence"], row["FragmentIon"]
        areas[row["ProteinName"]][transition][row["IsotopeLabelType"]].append(float(row["Intensity"]))
    expected = {}
    for protein, transitions in areas.items():
        strongest = max(transitions.values(), key=lambda pair: np.median(pair["L"]))
        expected[protein] = np.divide(strongest["L"], strongest["H"] if method.endswith("quan") else 1)
    factors = np.median([expected[n] / np.median(expected[n]) for n in STABLE], axis=0)
    found = quantify(f"{study}.tsv", tmp_path, method=method, normalizers=STABLE)
    for protein, values in expected.items():
        np.testing.assert_allclose(
            found[protein], values / (factors if method in ("epn", "intequan") else 1), rtol=1e-8
        )


@pytest.mark.parametrize("rule", ["strongest", "robust"])
def test_a_lone_sample_gets_the_values_that_it_has_in_its_batch(study, tmp_path, rule):
    panel = tmp_path / "panel.tsv"
    printed = run(
        "InteQuanCalibrator",
        in_=f"{study}.tsv",
        design=f"{study}.design.tsv",
        out=panel,
        transition_rule=rule,
        out_ranking=tmp_path / "ranking.tsv",
    )
    assert "cross-validated technical CV" in printed
    assert sum(row["chosen"] == "1" for row in read_rows(tmp_path / "ranking.tsv")) == 6
    other = simulate("targeted", tmp_path / "other", subjects=4, pools=0, seed=2)
    batch = quantify(f"{other}.tsv", tmp_path, panel=panel)
    lone = write_rows(tmp_path / "lone.tsv", (row for row in read_rows(f"{other}.tsv") if row["Run"] == "run003"))
    np.testing.assert_array_equal(quantify(lone, tmp_path, panel=panel).values[:, 0], batch.values[:, 2])


def test_outputs_are_valid_and_the_consensus_xml_carries_the_result(study, panel, tmp_path):
    out = tmp_path / "o.consensusXML"
    for source in (f"{study}.tsv", f"{study}.consensusXML"):
        found = quantify(
            source,
            tmp_path,
            design=f"{study}.design.tsv",
            panel=panel,
            out=out,
            out_mztab=tmp_path / "o.mzTab",
            out_qc=tmp_path / "qc.tsv",
        )
        check_consensus_xml(out)
        assert sum(row["opt_global_role"] == "normalizer" for row in check_mztab(tmp_path / "o.mzTab")[1]) == 6
        assert {row["sample"] for row in read_rows(tmp_path / "qc.tsv")} == set(found.columns)
        np.testing.assert_allclose(
            quantify(out, tmp_path, panel=panel, method="sisquan").values, found.values, rtol=1e-8
        )


def skyline(study, kind):
    rows = read_rows(f"{study}.tsv")
    for light, heavy in zip(rows[::2], rows[1::2]):
        common = {
            "Peptide Sequence": light["PeptideSequence"],
            "Protein Name": light["ProteinName"],
            "Replicate Name": light["Run"],
            "Precursor Charge": 2,
            "Fragment Ion": light["FragmentIon"],
            "Product Charge": 1,
        }
        if kind == "pivoted":
            yield {**common, "light Area": light["Intensity"], "15N Area": heavy["Intensity"], "light Background": 1}
        for row, label, mz in ((light, "light", 500.1), (heavy, "SIS", 504.1)) if kind != "pivoted" else ():
            how = {"Isotope Label Type": label} if kind == "long" else {"Precursor Mz": mz}
            yield {**common, **how, "Area": row["Intensity"]}


@pytest.mark.parametrize("kind", ["long", "pivoted", "transition results"])
def test_skyline_exports_give_the_same_result(study, panel, tmp_path, kind):
    found = quantify(write_rows(tmp_path / "skyline.csv", skyline(study, kind), ","), tmp_path, panel=panel)
    np.testing.assert_array_equal(found.values, quantify(f"{study}.tsv", tmp_path, panel=panel).values)


def test_ratio_reports_and_label_free_tables(tmp_path):
    (tmp_path / "r.csv").write_text(
        "PeptideSequence,ProteinName,ReplicateName,RatioToStandard\nAK,P,a,0.5\nAK,P,b,#N/A\n"
    )
    np.testing.assert_array_equal(quantify(tmp_path / "r.csv", tmp_path, method="sisquan").values, [[0.5, np.nan]])
    assert "only ratios" in run("InteQuan", INCOMPATIBLE, in_=tmp_path / "r.csv", method="raw", out=tmp_path / "o")
    free = simulate("label-free", tmp_path / "free", ions=200, changed=0)
    for source in (f"{free}.tsv", f"{free}.consensusXML"):
        raw, epn = (
            np.nanmedian(np.nanstd(np.log2(quantify(source, tmp_path, method=m).values), axis=1))
            for m in ("raw", "epn")
        )
        assert epn < raw
        assert "no heavy signals" in run("InteQuan", INCOMPATIBLE, in_=source, out=tmp_path / "o")


def peak_group(ref, rt, quality, areas):
    parts = "".join(
        f'<feature><intensity>{area}</intensity><UserParam name="native_id" value="{name}"/></feature>'
        for name, area in areas.items()
    )
    return (
        f'<feature><position dim="0">{rt}</position><overallquality>{quality}</overallquality>'
        f'<subordinate>{parts}</subordinate><UserParam name="PeptideRef" value="{ref}"/></feature>'
    )


@pytest.mark.parametrize("layout", ["joint", "split", "table"])
def test_openswath_takes_the_best_peak_group(tmp_path, layout):
    names = ["P.y5.1.light", "P.y5.1.heavy"] if layout == "joint" else ["first", "second"]
    refs = ["AK.2", "AK.2"] if layout == "joint" else ["l", "h"]
    library = tmp_path / "library"
    if layout == "table":
        write_rows(
            library,
            (
                {
                    "TransitionId": n,
                    "TransitionGroupId": r,
                    "PeptideSequence": "AK",
                    "ProteinId": "P",
                    "LabelType": label,
                    "FragmentType": "y",
                    "FragmentSeriesNumber": 1,
                }
                for n, r, label in zip(names, refs, ["light", "heavy"])
            ),
        )
    else:
        labels = dict(zip(refs, ["", ""] if layout == "joint" else ["light", "heavy"]))
        library.write_text(
            "<TraML><CompoundList>"
            + "".join(
                f'<Peptide id="{r}" sequence="AK"><userParam name="LabelType" value="{label}"/>'
                '<ProteinRef ref="P"/></Peptide>'
                for r, label in labels.items()
            )
            + "</CompoundList><TransitionList>"
            + "".join(
                f'<Transition id="{n}" peptideRef="{r}"><Product><cvParam accession="MS:1000827" value="72.1"/>'
                "</Product></Transition>"
                for n, r in zip(names, refs)
            )
            + "</TransitionList></TraML>"
        )
    if layout == "joint":
        groups = [
            peak_group("AK.2", 50, -9, dict(zip(names, [1, 1]))),
            peak_group("AK.2", 99, -2, dict(zip(names, [30, 10]))),
        ]
    else:
        groups = [
            peak_group("l", 50, 9, {"first": 1}),
            peak_group("l", 99, 1, {"first": 30}),
            peak_group("h", 100, 5, {"second": 10}),
            peak_group("h", 20, 4, {"second": 1}),
        ]
    (tmp_path / "run.featureXML").write_text(f"<featureMap><featureList>{''.join(groups)}</featureList></featureMap>")
    found = quantify(
        tmp_path / "run.featureXML", tmp_path, transitions=library, method="sisquan", out=tmp_path / "o.consensusXML"
    )
    assert found["P"] == [3] and len(list(read_xml(tmp_path / "o.consensusXML").iter("element"))) == 2
    check_consensus_xml(tmp_path / "o.consensusXML")
    assert "does not apply" in run(
        "InteQuan",
        ILLEGAL,
        in_=tmp_path / "run.featureXML",
        transitions=library,
        ids=tmp_path / "absent",
        out=tmp_path / "o",
    )


def test_a_panel_of_format_1_typed_from_the_papers_table(tmp_path):
    """The file stands for what users have stored, and must open in every release."""
    areas = {
        ("LQSLFDSPDFSK", "y5"): 2 * 1.756 / 0.971,
        ("LQSLFDSPDFSK", "y6"): 99,
        ("TASDFITK", "y6"): 2 * 0.502 / 0.852,
        ("VEIFYR", "y4"): 10,
    }
    data = write_rows(
        tmp_path / "d.tsv",
        (
            {
                "ProteinName": peptide,
                "PeptideSequence": peptide,
                "PrecursorCharge": 2,
                "FragmentIon": fragment,
                "ProductCharge": 1,
                "IsotopeLabelType": label,
                "Run": "r",
                "Intensity": area if label == "L" else 1,
            }
            for (peptide, fragment), area in areas.items()
            for label in "LH"
        ),
    )
    design = write_rows(
        tmp_path / "design.tsv", [{"Fraction_Group": 1, "Fraction": 1, "Spectra_Filepath": "r", "Lot": "new"}]
    )
    assert quantify(data, tmp_path, design=design, panel=REFERENCE / "panel-format-1.tsv")["LG3BP"] == pytest.approx(
        10 * 0.842 / 2
    )


def test_a_new_lot_is_an_error_until_it_is_added(panel, tmp_path):
    bridge = simulate("targeted", tmp_path / "bridge", subjects=0, pools=6, lots=2, handling=0, seed=2)
    both = {"in_": f"{bridge}.tsv", "design": f"{bridge}.design.tsv"}
    assert "unknown lot 'lot2'" in run("InteQuan", INCOMPATIBLE, **both, panel=panel, out=tmp_path / "o")
    run("InteQuanCalibrator", **both, panel=panel, out=tmp_path / "new.tsv")
    values = quantify(
        f"{bridge}.tsv", tmp_path, design=both["design"], panel=tmp_path / "new.tsv", method="sisquan"
    ).values
    np.testing.assert_allclose(np.median(values[:, ::2], axis=1), np.median(values[:, 1::2], axis=1), rtol=1e-8)
    assert "'Lot'" in run("InteQuan", INCOMPATIBLE, in_=both["in_"], panel=tmp_path / "new.tsv", out=tmp_path / "o")


def test_bad_input_names_the_item(study, panel, tmp_path):
    rows, out = read_rows(f"{study}.tsv"), {"out_proteins": tmp_path / "p.tsv"}
    without = write_rows(tmp_path / "without.tsv", (row for row in rows if row["ProteinName"] != "STABLE03"))
    assert "'STABLE03'" in run("InteQuan", INCOMPATIBLE, in_=without, panel=panel, **out)
    assert "'STABLE03'" in run("InteQuan", ILLEGAL, in_=without, normalizers=STABLE, **out)
    (tmp_path / "newer.tsv").write_text("panel_format\t2\nanything\n")
    assert "format 2" in run("InteQuan", INCOMPATIBLE, in_=without, panel=tmp_path / "newer.tsv", **out)
    printed = run(
        "InteQuan", CORRUPT, in_=write_rows(tmp_path / "twice.tsv", [*rows, {**rows[0], "Intensity": 7}]), **out
    )
    assert rows[0]["PeptideSequence"] in printed and "'run001'" in printed and "line 2" in printed
    assert "chosen from this data" in run("InteQuan", in_=without, **out)
