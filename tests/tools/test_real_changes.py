"""No default erases a real change or invents one. All studies are simulated."""

import numpy as np
import pytest

from pyquant.files import number, read_matrix, read_rows, write_rows
from pyquant.maps import Feature, write_features
from pyquant.peptides import mz_of
from pyquant.programs import ILLEGAL, INCOMPATIBLE, run
from pyquant.studies import RUNS, change_of, label_free_design, label_free_rows, plex_design, reporter_rows, sequence_of


def correct(folder, rows, **options):
    printed = run("ResponseCorrector", in_=write_rows(folder / "in.tsv", rows), out_proteins=folder / "p", **options)
    return read_matrix(folder / "p"), printed


def test_an_abundant_protein_keeps_its_change_also_against_a_reference(tmp_path):
    rows = label_free_rows(changes={0: 1}, levels={0: 30}, peptides={0: 60})
    assert change_of(correct(tmp_path, rows)[0], "P0") == pytest.approx(1, abs=0.04)
    correct(tmp_path, [row for row in rows if row["run"][0] == "c"], out_reference=tmp_path / "reference")
    matrix, _ = correct(tmp_path, rows, reference=tmp_path / "reference")
    assert change_of(matrix, "P0") == pytest.approx(1, abs=0.04)


def test_a_few_dominant_proteins_of_one_peptide_keep_their_common_change(tmp_path):
    few = range(12)
    rows = label_free_rows(changes=dict.fromkeys(few, 1), levels=dict.fromkeys(few, 30), peptides=dict.fromkeys(few, 1))
    matrix, _ = correct(tmp_path, rows, min_peptides=1)
    assert np.mean([change_of(matrix, f"P{p}") for p in few]) == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize("runs", [RUNS, ["c1", "t1"], ["c1", "c2", "c3", "c4", "c5", "t1", "t2"]])
def test_unchanged_proteins_are_centred_when_two_fifths_rise(tmp_path, runs):
    matrix, _ = correct(tmp_path, label_free_rows(changes=dict.fromkeys(range(80), 1), runs=runs))
    assert abs(np.median([change_of(matrix, f"P{p}") for p in range(80, 200)])) < 0.025


def test_the_terms_can_be_chosen_and_times_may_be_absent(tmp_path):
    rows = label_free_rows(mz_slope=1)
    for terms, expected in (("mz", {"scale", "mz"}), ("none", {"scale"})):
        correct(tmp_path, rows, terms=terms, out_curves=tmp_path / "c")
        assert {row["term"] for row in read_rows(tmp_path / "c")} == expected
    timeless = [{k: v for k, v in row.items() if k != "rt_seconds"} for row in rows]
    assert "no retention times" in correct(tmp_path, timeless, out_curves=tmp_path / "c")[1]
    assert "mz" in {row["term"] for row in read_rows(tmp_path / "c")}
    assert "'time'" in run("ResponseCorrector", ILLEGAL, in_=tmp_path / "in.tsv", terms="time", out=tmp_path / "o")


@pytest.mark.parametrize("method", ["joint", "median"])
def test_fractions_are_scaled_by_their_sums_when_the_cuts_move(tmp_path, method):
    rows, design = [], []
    for row in label_free_rows():
        # A peptide's place along the first dimension follows its mass, and the cut is earlier in the t samples.
        first = 1 / (1 + np.exp((row["mz"] - (650 if row["run"][0] == "c" else 600)) / 25))
        rows += [
            {**row, "run": f"{row['run']}_{f}", "intensity": row["intensity"] * share * loss}
            for f, share, loss in ((1, first, 1), (2, 1 - first, 0.5 if row["run"] == "t1" else 1))
            if share > 0.01
        ]
    for group, name in enumerate(RUNS, 1):
        design += [
            {"Fraction_Group": group, "Fraction": f, "Spectra_Filepath": f"{name}_{f}", "Sample": name} for f in (1, 2)
        ]
    matrix, _ = correct(tmp_path, rows, design=write_rows(tmp_path / "d.tsv", design), method=method)
    assert np.sqrt(np.mean([change_of(matrix, p) ** 2 for p in matrix.proteins])) < 0.055


@pytest.mark.parametrize("protein_method", ["robust", "ratio_matrix"])
def test_oxidised_forms_stay_out_of_proteins_unless_wanted(tmp_path, protein_method):
    rows = label_free_rows()
    rows += [
        {**row, "sequence": row["sequence"] + form, "intensity": row["intensity"] * (4 if "t" in row["run"] else 1)}
        for row in rows
        if row["protein"] == "P0"
        for form in ("M(Oxidation)", "N(Deamidated)")
    ]
    matrix, printed = correct(tmp_path, rows, protein_method=protein_method)
    assert abs(change_of(matrix, "P0")) < 0.1 and "-keep_oxidised): 8" in printed
    assert change_of(correct(tmp_path, rows, protein_method=protein_method, keep_oxidised=True)[0], "P0") > 1


def test_a_later_run_alone_lands_on_the_references_protein_scale(tmp_path):
    rows = [row for n, row in enumerate(label_free_rows(changes={1: 2})) if row["run"] != "t3" or n % 5]
    rows.append({**rows[-1], "protein": "NEW", "sequence": "NEWK", "run": "t3"})
    first, _ = correct(tmp_path, [row for row in rows if row["run"] != "t3"], out_reference=tmp_path / "reference")
    together, _ = correct(tmp_path, rows, reference=tmp_path / "reference")
    alone, printed = correct(tmp_path, [row for row in rows if row["run"] == "t3"], reference=tmp_path / "reference")
    assert "no scale for 1 of the proteins" in printed
    np.testing.assert_allclose(alone.values[:, 0], [together[p][-1] for p in alone.proteins], rtol=1e-8)
    assert np.median([abs(np.log2(alone[p][0] / first[p][-1])) for p in alone.proteins]) < 0.07


def profile(folder, features_of_run, score=("q-value", False), **options):
    maps = [write_features(folder / f"{name}.featureXML", own, *score) for name, own in features_of_run.items()]
    return run("ProteoProfiler", in_=maps, **options)


def features_of(rows):
    return {
        name: [
            Feature(
                n + 1, row["rt_seconds"], row["mz"], row["intensity"], row["charge"], row["sequence"], row["protein"]
            )
            for n, row in enumerate(rows)
            if row["run"] == name
        ]
        for name in RUNS
    }


def test_profiles_agree_with_the_matrix_and_name_absence(tmp_path):
    rows = label_free_rows()
    gone = {sequence_of(0), sequence_of(1)}
    rows = [row for row in rows if row["run"][0] == "t" or (row["sequence"] not in gone and row["protein"] != "P2")]
    rows += [
        {**row, "charge": 3, "intensity": 20 * row["intensity"]}
        for row in rows
        if row["protein"] == "P1" and row["run"][0] == "t"
    ]
    profile(
        tmp_path,
        features_of(rows),
        design=label_free_design(tmp_path),
        out_profiles=tmp_path / "f",
        out_proteins=tmp_path / "p",
    )
    matrix, lines = read_matrix(tmp_path / "p"), read_rows(tmp_path / "f")
    proteins = {row["protein"]: row for row in lines if row["level"] == "protein"}
    for name in ("P0", "P1"):
        ratio = float(proteins[name]["relative_treated"]) / float(proteins[name]["relative_control"])
        assert ratio == pytest.approx(matrix[name][3:].mean() / matrix[name][:3].mean()) == pytest.approx(1, abs=0.15)
    assert all(abs(number(row["fold_change_treated"])) < 1.3 for row in lines if row["protein"] == "P1")
    assert (proteins["P2"]["absent_from"], proteins["P2"]["fold_change_treated"]) == ("control", "NA")


def test_the_profiler_keeps_named_proteins_out_of_its_fit(tmp_path):
    features = features_of(label_free_rows(changes=dict.fromkeys(range(10, 200), 1)))
    for normalization in ("joint", "classic"):
        profile(
            tmp_path, features, exclude_from_fit="^P...?$", normalization=normalization, out_proteins=tmp_path / "p"
        )
        assert change_of(read_matrix(tmp_path / "p"), "P100") == pytest.approx(1, abs=0.15)


def identified_proteins(folder, hits, score):
    features = [
        Feature(n + 1, 300 + 7 * n, mz_of(sequence_of(n), 2), 1e5, 2, sequence_of(n), protein, value)
        for n, (protein, value) in enumerate(hits)
    ]
    printed = profile(folder, {"a": features, "b": features}, score, max_q_value=0.1, out_proteins=folder / "p")
    return {row["protein"] for row in read_rows(folder / "p")}, printed


def test_absent_q_values_come_from_decoys_or_error_probabilities(tmp_path):
    # One decoy in 20 targets is within 10%. The next three tie with five targets, and make it 4 in 25.
    hits = [(f"T{n}", 100 - n) for n in range(20)] + [("DECOY_0", 90.5)]
    hits += [(name, 50) for name in ("A", "B", "C", "D", "E", "DECOY_1", "DECOY_2", "DECOY_3")]
    found, printed = identified_proteins(tmp_path, hits, ("hyperscore", True))
    assert found == {f"T{n}" for n in range(20)} and "from the decoys" in printed
    hits = [("A", 0.0), ("B", 0.05), ("C", 0.24), ("D", 0.3)]
    assert identified_proteins(tmp_path, hits, ("Posterior Error Probability", False))[0] == {"A", "B", "C"}
    found, printed = identified_proteins(tmp_path, hits, ("hyperscore", True))
    assert len(found) == 4 and "no q-values, no decoys" in printed


def test_replicates_of_an_unrelated_ion_do_not_vouch_for_a_transfer(tmp_path):
    chance, features = np.random.default_rng(1), {name: [] for name in RUNS}
    for ion in range(1, 6001):
        mz, rt, only = 500 + chance.integers(120) * 0.5 + chance.normal(0, 0.01), chance.uniform(300, 3000), ion % 3
        for name in (name for name in RUNS if only == 0 or name[0] == "ct"[only - 1]):
            known = ion % 2 and chance.random() < 0.4
            features[name].append(
                Feature(
                    ion,
                    chance.normal(rt, 5),
                    mz * chance.normal(1, 1.5e-6),
                    1e5,
                    2,
                    sequence_of(ion) if known else "",
                    f"P{ion}",
                )
            )
    profile(tmp_path, features, out_features=tmp_path / "f")
    identified = {(name, f"f_{f.id}") for name, own in features.items() for f in own if f.sequence}
    rows = read_rows(tmp_path / "f")
    ion_of = {row["cluster"]: row["feature"] for row in rows if (row["run"], row["feature"]) in identified}
    wrong = [ion_of[row["cluster"]] != row["feature"] for row in rows if row["transfer_q_value"] != "NA"]
    assert len(wrong) > 3000 and np.mean(wrong) < 0.015


def summarize(folder, rows, conditions, code=0, **options):
    printed = run(
        "IsobaricSummarizer",
        code,
        in_=write_rows(folder / "in.tsv", rows),
        design=plex_design(folder, conditions),
        out_proteins=folder / "p",
        **options,
    )
    return read_matrix(folder / "p"), printed


@pytest.mark.parametrize("method", ["weighted_sweep", "median_sweep", "mixed_model", "pool_mean"])
def test_a_bridge_joins_plexes_of_unequal_make_up(tmp_path, method):
    conditions = [["A", "A", "A", "A", "B", "Norm"], ["A", "B", "B", "B", "B", "Norm"]]
    rows = reporter_rows(conditions, {("P0", "B"): 2, ("P0", "Norm"): 1})
    assert ("-across_plexes reference" in summarize(tmp_path, rows, conditions, method=method)[1]) == (
        "pool" not in method
    )
    matrix, printed = summarize(tmp_path, rows, conditions, method=method, across_plexes="reference")
    levels, values = np.ravel(conditions), np.log2(matrix["P0"])
    assert values[levels == "B"].mean() - values[levels == "A"].mean() == pytest.approx(2, abs=0.08)
    assert "Warning" not in printed
    conditions[1][-1] = "B"
    assert "plex 2" in summarize(tmp_path, rows, conditions, INCOMPATIBLE, method=method, across_plexes="reference")[1]


def test_a_sparse_channel_changes_no_other(tmp_path):
    conditions = [["A", "A", "B", "B", "B", "X"]]
    rows = reporter_rows(conditions, {(f"P{p}", "B"): 1 for p in range(25)}, proteins=200)
    rows = [row for row in rows if row["channel"] != "131" or int(row["protein"][1:]) < 25]
    stray, named = (summarize(tmp_path, rows, conditions, **more)[0] for more in ({}, {"empty_channels": 131}))
    np.testing.assert_allclose(stray.values[:, :5], named.values[:, :5], rtol=1e-6)


def test_a_row_is_one_analyte_in_all_plexes(tmp_path):
    conditions = [["A", "A", "A", "B", "B", "B"]] * 2
    rows = reporter_rows(conditions, {("P1", "B"): 2, ("P2", "B"): 1})
    # P2's spectra become a peptide of P0 and P1, and the second plex has nothing else of P1.
    rows = [
        {**row, "protein": "P0;P1"} if row["protein"] == "P2" else row
        for row in rows
        if row["run"] == "plex1" or row["protein"] != "P1"
    ]
    matrix, printed = summarize(tmp_path, rows, conditions)
    assert np.abs(np.log2(matrix["P0"])).max() < 0.12 and np.isnan(matrix["P1"][6:]).all()
    assert "other plexes show to be shared: 4" in printed
