import shutil

import numpy as np
import pytest

from pyquant.files import number, read_matrix, read_rows, read_xml, user_params, write_rows
from pyquant.formats import check_consensus_xml, check_mztab
from pyquant.programs import EXAMPLES, ILLEGAL, INCOMPATIBLE, run, simulate

TOOL = "ProteoProfiler"
BSA = EXAMPLES / "FRACTIONS"
MAPS = sorted(BSA.glob("BSA?_F?.featureXML"))
IDS = sorted(BSA.glob("*.idXML"))
DESIGN = BSA / "BSA_design.tsv"


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    prefix = simulate("feature-maps", tmp_path_factory.mktemp("maps") / "m", maps=4, features=400)
    return {"in_": sorted(prefix.parent.glob("*.featureXML")), "design": f"{prefix}.design.tsv"}


@pytest.mark.parametrize("method", ["adaptive", "classic"])
def test_real_fractions_give_valid_outputs_that_response_corrector_reads(tmp_path, method):
    out = tmp_path / "o.consensusXML"
    run(
        TOOL,
        in_=MAPS,
        ids=IDS,
        design=DESIGN,
        method=method,
        out=out,
        out_mztab=tmp_path / "o.mzTab",
        out_peptides=tmp_path / "peptides.tsv",
        out_profiles=tmp_path / "profiles.tsv",
    )
    check_consensus_xml(out)
    assert any("ALBU_BOVIN" in row["accession"] for row in check_mztab(tmp_path / "o.mzTab")[1])
    assert sorted(f"f_{e.get('id')}" for e in read_xml(out).iter("element")) == sorted(
        f.get("id") for path in MAPS for f in read_xml(path).find("featureList")
    )

    profiles = read_rows(tmp_path / "profiles.tsv")
    np.testing.assert_allclose([np.nansum([number(row[f"relative_{c}"]) for c in "123"]) for row in profiles], 1)
    assert sum(float(row["weight"]) for row in profiles if row["level"] == "peptide") == pytest.approx(
        sum(row["level"] == "protein" for row in profiles)
    )

    run("ResponseCorrector", in_=out, design=DESIGN, method="none", out_peptides=tmp_path / "ions.tsv")
    np.testing.assert_allclose(
        *(np.nansum(read_matrix(tmp_path / name, 4).values, axis=0) for name in ("ions.tsv", "peptides.tsv")), rtol=1e-6
    )


def test_openms_applies_the_transformation_and_transfers_are_recorded(simulated, tmp_path):
    trafos = [tmp_path / f"{n}.trafoXML" for n in range(4)]
    run(TOOL, **simulated, out_trafo=trafos, out_features=tmp_path / "f.tsv", out=tmp_path / "o.consensusXML")
    run("MapRTTransformer", in_=simulated["in_"][2], trafo_in=trafos[2], out=tmp_path / "aligned.featureXML")
    rows = {row["feature"]: row for row in read_rows(tmp_path / "f.tsv")}
    for feature in read_xml(tmp_path / "aligned.featureXML").iter("feature"):
        expected = float(rows[feature.get("id")]["aligned_rt_seconds"])
        assert float(feature.findtext("position")) == pytest.approx(expected)
    transfers = [number(row["transfer_q_value"]) for row in rows.values() if row["transfer_q_value"] != "NA"]
    recorded = [
        user_params(e).get(f"{TOOL}:transfer_q_values")
        for e in read_xml(tmp_path / "o.consensusXML").iter("consensusElement")
    ]
    assert max(transfers) <= 0.01 and len(transfers) == sum(q.count(",") + 1 for q in recorded if q) > 300


@pytest.mark.parametrize("header", [True, False])
def test_id_csv_in_the_documented_layout_and_in_that_of_its_example(tmp_path, header):
    features = list(read_xml(MAPS[0]).find("featureList"))[:2]
    lines = [",".join(["Search Log Num", "FileName"] + [""] * 11 + ["Peptide Sequence"] + [""] * 19)] * header
    for feature, protein, sequence, modification in [
        (0, "P1", "AMMK", "2 Oxidation (M)"),
        (1, "P1", "LVEDLK", ""),
        (1, "P2", "LVEDLK", ""),
    ]:
        rt, mz = (float(p.text) for p in features[feature].findall("position"))
        cells = [""] * 33
        cells[1], cells[3], cells[8], cells[12:15] = "BSA1_F1.RAW", protein, '"a, b"', ["7", sequence, modification]
        cells[18:25] = ["32.7", "1", str(mz), "", "", features[feature].findtext("charge"), str(rt / 60)]
        lines.append(",".join(cells if header else cells[:4] + cells[5:] + ["0", ""]))
    (tmp_path / "id.csv").write_text("\n".join(lines))
    printed = run(
        TOOL,
        in_=[MAPS[0], MAPS[2]],
        ids=tmp_path / "id.csv",
        out_clusters=tmp_path / "c.tsv",
        out=tmp_path / "o.consensusXML",
    )
    assert {(row["sequence"], row["protein"]) for row in read_rows(tmp_path / "c.tsv") if row["sequence"]} == {
        ("AM(Oxidation)M(Oxidation)K", "P1"),
        ("LVEDLK", "P1;P2"),
    }
    assert "identical identifications merged: 1" in printed
    check_consensus_xml(tmp_path / "o.consensusXML")


def test_curation_applies_on_a_rerun_in_any_order_and_is_recorded(simulated, tmp_path):
    tables = {"out_clusters": tmp_path / "c.tsv", "out_features": tmp_path / "f.tsv"}
    run(TOOL, **simulated, **tables)
    dropped, renamed, excluded, reduced = [
        row for row in read_rows(tmp_path / "c.tsv") if row["sequence"] and "NA" not in row.values()
    ][:4]
    member = next(row for row in read_rows(tmp_path / "f.tsv") if row["cluster"] == reduced["cluster"])
    blank = dict.fromkeys(["action", "cluster", "run", "feature", "sequence", "protein"], "")
    decisions = [
        {**blank, "action": "drop_cluster", "cluster": dropped["cluster"]},
        {**blank, "action": "set_identification", "cluster": renamed["cluster"], "sequence": "NEWK", "protein": "NEW"},
        {**blank, "action": "exclude_peptide", "sequence": excluded["sequence"]},
        {**blank, "action": "remove_feature", "run": member["run"], "feature": member["feature"]},
    ]
    again = {**simulated, "in_": simulated["in_"][::-1], "curation": write_rows(tmp_path / "cur.tsv", decisions)}
    run(TOOL, **again, **tables, out=tmp_path / "o.consensusXML")

    clusters = {row["cluster"]: row for row in read_rows(tmp_path / "c.tsv")}
    assert dropped["cluster"] not in clusters and clusters[excluded["cluster"]]["sequence"] == ""
    assert list(clusters[reduced["cluster"]].values()).count("NA") == 2
    assert "action=drop_cluster" in (tmp_path / "o.consensusXML").read_text()
    run("ResponseCorrector", in_=tmp_path / "o.consensusXML", out_peptides=tmp_path / "e.tsv")
    sequences = {row["sequence"] for row in read_rows(tmp_path / "e.tsv")}
    assert "NEWK" in sequences and not sequences & {dropped["sequence"], excluded["sequence"]}

    write_rows(tmp_path / "cur.tsv", decisions + [{**blank, "action": "exclude_peptide", "sequence": "ABSENTK"}])
    assert "cur.tsv, line 6" in run(TOOL, INCOMPATIBLE, **again, **tables)


def test_bad_input_names_the_file(simulated, tmp_path):
    out = {"out_proteins": tmp_path / "p.tsv"}
    empty = tmp_path / "empty.featureXML"
    empty.write_text('<featureMap version="1.9"><featureList count="0"/></featureMap>')
    copy = shutil.copy(simulated["in_"][0], tmp_path / "copy.featureXML")
    assert "empty.featureXML has no features" in run(TOOL, in_=[*simulated["in_"], empty], **out)
    assert "BSA1_F1.featureXML" in run(TOOL, in_=[*simulated["in_"], MAPS[0]], **out).split("share next to nothing")[1]
    assert "have fewer: 'BSA3_F1'" in run(TOOL, in_=MAPS[:5], design=DESIGN, **out)
    assert "BSA3_F2.idXML" in run(TOOL, INCOMPATIBLE, in_=MAPS[:2], ids=[IDS[0], IDS[5]], **out)
    assert "BSA1_F1.featureXML" in run(TOOL, ILLEGAL, in_=[MAPS[0], MAPS[0]], **out)
    assert "copy.featureXML" in run(TOOL, INCOMPATIBLE, in_=[*simulated["in_"], copy], **out)
