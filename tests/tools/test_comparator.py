import numpy as np
import pytest

from pyquant.files import read_rows, write_rows
from pyquant.hits import NULL_STUDIES, IonStudy, column, groups, null_rates, pairs, plexes
from pyquant.programs import ILLEGAL, INCOMPATIBLE, run, simulate


def changed(samples, size=1, count=30, level="treated"):
    return {p: [size * (sample["Condition"] == level) for sample in samples] for p in range(count)}


def called(hits):
    return {int(row["protein"][1:]) for row, q in zip(hits, column(hits, "q_value")) if q < 0.05}


def mean_change(hits, proteins=range(30)):
    return np.nanmedian(column([row for row in hits if int(row["protein"][1:]) in proteins], "log2_fold_change"))


@pytest.mark.parametrize("name", NULL_STUDIES)
def test_without_a_change_the_p_values_are_not_too_small(name, tmp_path):
    small, any_call = null_rates([IonStudy(**NULL_STUDIES[name], seed=seed).hits(tmp_path) for seed in range(8)])
    assert 0.015 < small < 0.065 and any_call <= 0.25


@pytest.mark.parametrize(
    "samples, shared",
    [
        (groups(control=3, treated=7, blank=1), {}),
        (pairs(5), {"Subject": 1.5}),
        (plexes(1, 3, 5), {"Fraction_Group": 2}),
    ],
)
def test_planted_changes_come_back_whole_and_within_their_intervals(samples, shared, tmp_path):
    hits = IonStudy(samples, shared_sd=shared, changes=changed(samples, 1.5)).hits(tmp_path)
    assert {row["contrast"] for row in hits} == {"treated vs control"}
    assert len(called(hits) & set(range(30))) >= 25 and len(called(hits) - set(range(30))) <= 4
    assert mean_change(hits) == pytest.approx(1.5, abs=0.12)
    truth = np.array([1.5 * (int(row["protein"][1:]) < 30) for row in hits])
    assert np.mean((truth < column(hits, "ci_low")) | (truth > column(hits, "ci_high"))) < 0.07
    p_values = column(hits, "p_value")
    assert np.all(np.diff(p_values[~np.isnan(p_values)]) >= 0)


def test_a_protein_of_one_condition_is_a_result(tmp_path):
    samples = groups(control=3, treated=3)
    study = IonStudy(samples, ions=6, changes={0: [-30, -30, -30, 5, 5, 5]})
    first = next(row for row in study.hits(tmp_path) if row["protein"] == "P0")
    assert (first["status"], first["samples_case"], first["samples_control"]) == ("only in treated", "3", "0")
    assert float(first["q_value"]) < 0.05 < float(first["log2_fold_change"])


def test_one_wild_peptide_is_no_hit(tmp_path):
    files = IonStudy(groups(control=3, treated=3), ions=3, biological_sd=0.02, detection_limit=0).write(tmp_path)
    rows = read_rows(files["in_"])
    for row in rows[:1] + rows[3:6]:
        row.update({name: 3 * float(row[name]) for name in ("s3", "s4", "s5")})
    write_rows(files["in_"], rows)
    run("ProteinComparator", **files, out=tmp_path / "hits.tsv")
    assert called(read_rows(tmp_path / "hits.tsv")) & {0, 1} == {1}


def test_a_threshold_is_tested_and_centring_can_be_turned_off(tmp_path):
    samples = groups(control=5, treated=5)
    study = IonStudy(
        samples, ions=5, biological_sd=0.1, changes={**changed(samples, 1.02, 60), **changed(samples, 2.5)}
    )
    assert len(called(study.hits(tmp_path)) & set(range(60))) >= 57
    above = called(study.hits(tmp_path, min_fold_change=2))
    assert len(above & set(range(30))) >= 28 and len(above - set(range(30))) <= 3
    pulled = IonStudy(samples, changes=changed(samples, 2, 300))
    assert mean_change(pulled.hits(tmp_path, centring="none")) == pytest.approx(2, abs=0.15)
    assert "-centring none" in run("ProteinComparator", **pulled.write(tmp_path), out=tmp_path / "hits.tsv")


def test_contrasts_an_f_test_and_an_interaction(tmp_path):
    samples = [{"Condition": f"{g}_{d}", "genotype": g, "drug": d} for g in ("WT", "KO") for d in ("DMSO", "X")] * 4
    both = {p: [2 * (s["drug"] == "X") for s in samples] for p in range(30, 60)}
    study = IonStudy(samples, ions=4, changes={**changed(samples, 2, level="KO_X"), **both})
    assert len({row["contrast"] for row in study.hits(tmp_path)}) == 6
    assert mean_change(study.hits(tmp_path, contrasts=["WT_X vs KO_X"])) == pytest.approx(-2, abs=0.15)
    assert len(called(study.hits(tmp_path, f_test=True)) ^ set(range(60))) <= 6
    crossed = study.hits(tmp_path, interaction=["drug", "genotype"])
    assert len(called(crossed) ^ set(range(30))) <= 4 and mean_change(crossed) == pytest.approx(2, abs=0.2)


def test_technical_replicates_are_no_evidence_and_batches_are_removed(tmp_path):
    samples = [{"Condition": c, "BioReplicate": f"{c}{n}"} for c in "ab" for n in range(3) for _ in range(3)]
    hits = IonStudy(samples, shared_sd={"BioReplicate": 0.5}).hits(tmp_path)
    assert max(column(hits, "samples_case")) == 3 and null_rates([hits])[0] < 0.08
    samples = [{"Condition": c, "Plate": plate} for c, plate in zip("aaaaabbbbb", "1111212222")]
    study = IonStudy(samples, shared_sd={"Plate": 1})
    assert null_rates([study.hits(tmp_path, batch="Plate")])[0] < 0.08 < null_rates([study.hits(tmp_path)])[0]


@pytest.mark.parametrize(
    "samples, options, code, words",
    [
        (groups(a=1, b=1), {}, INCOMPATIBLE, "has no replicates"),
        (groups(a=4), {}, INCOMPATIBLE, "nothing to compare"),
        (plexes(0, 6), {}, INCOMPATIBLE, "confounded with the plex"),
        ([{"Condition": c, "Day": c * 2} for c in "aabb"], {"batch": "Day"}, INCOMPATIBLE, "confounded with the batch"),
        (groups(a=2, b=2), {"case": "c"}, ILLEGAL, "'a', 'b'"),
    ],
)
def test_a_question_that_has_no_answer_is_refused_with_the_reason(samples, options, code, words, tmp_path):
    files = IonStudy(samples, proteins=50).write(tmp_path)
    assert words in " ".join(run("ProteinComparator", code, **files, **options, out=tmp_path / "hits.tsv").split())
    assert not (tmp_path / "hits.tsv").exists()


@pytest.mark.parametrize("kind, tool", [("label-free", "ResponseCorrector"), ("isobaric", "IsobaricSummarizer")])
def test_each_output_of_a_quantifying_tool_gives_the_same_changes(kind, tool, tmp_path):
    study = simulate(kind, tmp_path / "study")
    outputs = {
        "out_peptides": tmp_path / "p.tsv",
        "out_mztab": tmp_path / "p.mzTab",
        "out": tmp_path / "p.consensusXML",
    }
    run(tool, in_=f"{study}.tsv", design=f"{study}.design.tsv", **outputs)
    lists = []
    for threads, path in enumerate([outputs["out_peptides"], *outputs.values()], 1):
        run(
            "ProteinComparator",
            in_=path,
            design=f"{study}.design.tsv",
            out=tmp_path / "hits.tsv",
            threads=threads,
            out_mztab=tmp_path / "hits.mzTab",
        )
        lists.append(sorted(read_rows(tmp_path / "hits.tsv"), key=lambda row: (row["contrast"], row["protein"])))
    assert lists[0] == lists[1]
    for other in lists[2:]:
        differences = column(other, "log2_fold_change") - column(lists[0], "log2_fold_change")
        assert np.nanmedian(np.abs(differences)) < 0.02
