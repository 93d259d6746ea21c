import json
import re
import time

import pytest
from selenium.webdriver.common.by import By

from pyquant.browser import COLOURED, start_browser
from pyquant.cohorts import simulate_cohort, simulate_fragments
from pyquant.files import read_rows, read_xml, write_rows
from pyquant.programs import EXAMPLES, run, simulate

NAME = "</script><img src=x onerror=alert(1)> \"q\" 'r' &amp"
FIGURES = {
    "ResponseCorrector": 10,
    "ProteoProfiler": 11,
    "ProteoProfileDetector": 3,
    "IonExtractor": 6,
    "SpectrumClusterer": 1,
    "IsobaricSummarizer": 7,
    "ProteinAssociator": 3,
    "ProteinComparator": 5,
    "InteQuan": 3,
    "InteQuanCalibrator": 4,
    "PrecisionAssessor": 4,
    "PanelEvaluator": 4,
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("reports")


@pytest.fixture(scope="module")
def browser(folder):
    driver = start_browser(folder)
    yield driver
    driver.quit()


@pytest.fixture(scope="module")
def options(folder):
    free = simulate("plasma", folder / "free")
    plex, srm = simulate("isobaric", folder / "plex"), simulate("targeted", folder / "srm", subjects=12)
    maps = simulate("feature-maps", folder / "map", maps=4, features=600)
    tables = {study: {"in_": f"{study}.tsv", "design": f"{study}.design.tsv"} for study in (free, plex, srm)}
    for method in ("median", "joint"):
        run("ResponseCorrector", **tables[free], method=method, out_proteins=folder / f"{method}.tsv")
    run("IsobaricSummarizer", **tables[plex], out_proteins=folder / "plexes.tsv")
    matrices = {**tables[free], "in_": [folder / "median.tsv", folder / "joint.tsv"]}
    cohort = simulate_cohort(folder, 300, 150, runs=4)
    return {
        "ResponseCorrector": tables[free],
        "ProteoProfiler": {"in_": sorted(folder.glob("map0*")), "design": f"{maps}.design.tsv"},
        "ProteoProfileDetector": {"in_": EXAMPLES / "FRACTIONS" / "BSA1_F1.mzML"},
        "IonExtractor": {"in_": cohort.spectra, "ids": cohort.ids},
        "SpectrumClusterer": {"in_": simulate_fragments(folder, 3, 20)},
        "IsobaricSummarizer": tables[plex],
        "ProteinAssociator": {**tables[plex], "in_": folder / "plexes.tsv", "outcome": "outcome"},
        "ProteinComparator": {**tables[free], "in_": folder / "joint.tsv"},
        "InteQuan": tables[srm],
        "InteQuanCalibrator": tables[srm],
        "PrecisionAssessor": matrices,
        "PanelEvaluator": {**matrices, "class": "MSstats_Condition", "positive": "B", "splits": 200},
    }


def open_report(browser, folder, tool, options):
    page = folder / f"{tool}.html"
    run(tool, **options, out_report=page)
    browser.get_log("performance")
    browser.get(page.as_uri())
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requests = [event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"]
    assert [url for url in requests if not url.startswith(("data:", "chrome"))] == [page.as_uri()]
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def downloaded(path):
    for _ in range(300):
        if path.exists() and path.stat().st_size > 0:
            break
        time.sleep(0.1)
    return path


def click(browser, selector):
    browser.execute_script("document.querySelector(arguments[0]).click()", selector)


@pytest.mark.parametrize("tool", FIGURES)
def test_each_report_draws_its_figures_offline(browser, folder, options, tool):
    open_report(browser, folder, tool, options[tool])
    coloured = browser.execute_script(COLOURED)
    assert len(coloured) == FIGURES[tool] and min(coloured) > 1e-4
    assert f"processed with {tool}" in browser.find_element(By.TAG_NAME, "blockquote").text


def test_a_figure_is_saved_as_png_and_as_svg(browser, folder, options):
    open_report(browser, folder, "ProteinAssociator", options["ProteinAssociator"])
    for button in (1, 2):
        click(browser, f".buttons button:nth-child({button})")
    assert downloaded(folder / "Volcano plot.png").read_bytes().startswith(b"\x89PNG")
    svg = read_xml(downloaded(folder / "Volcano plot.svg"))
    assert svg.get("width").endswith("mm") and len(list(svg.iter())) > 100 and "LINKED0000" in "".join(svg.itertext())


def column_of(browser, heading):
    return browser.execute_script(
        """const at = [...document.querySelectorAll("#explorer th")].findIndex(th => th.textContent === arguments[0]);
        return [...document.querySelectorAll("#explorer tbody tr")].map(row => row.cells[at].textContent)""",
        heading,
    )


def search(browser, text):
    """Returns the title of the plot that is then shown."""
    browser.find_element(By.CSS_SELECTOR, "#explorer input").send_keys(text)
    return browser.execute_script(
        "return Chart.getChart(document.querySelector('#explorer canvas')).options.plugins.title.text"
    )


def test_the_table_sorts_by_value_and_any_protein_shows_its_own_plot(browser, folder, options):
    open_report(browser, folder, "ProteinAssociator", options["ProteinAssociator"])
    heading = browser.find_element(By.XPATH, "//*[@id='explorer']//th[.='q-value']")
    for is_descending in (False, True):
        heading.click()
        values = [float(text) for text in column_of(browser, "q-value") if text != "–"]
        assert len(set(values)) > 5 and values == sorted(values, reverse=is_descending)
    weakest = column_of(browser, "Protein")[3]
    assert weakest in search(browser, weakest.lower()) and column_of(browser, "Protein")[0] == weakest
    assert search(browser, "?") == "No protein matches"


@pytest.mark.parametrize("tool", ["ResponseCorrector", "ProteinComparator"])
def test_a_narrow_screen_needs_no_sideways_scrolling(browser, folder, options, tool):
    browser.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride", dict(width=390, height=800, deviceScaleFactor=1, mobile=False)
    )
    try:
        open_report(browser, folder, tool, options[tool])
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 390
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_ticked_decisions_become_a_curation_file_that_the_tool_applies(browser, folder, options):
    open_report(browser, folder, "ProteoProfiler", options["ProteoProfiler"])
    for selector in (
        "figure:nth-last-of-type(2) tr:nth-child(2) input",
        "figure:nth-last-of-type(2) tr:nth-child(3) input",
        "figure:nth-last-of-type(1) td input",
        "#curation",
    ):
        click(browser, selector)
    drop, remove, exclude = read_rows(downloaded(folder / "curation.tsv"))
    run(
        "ProteoProfiler",
        **options["ProteoProfiler"],
        curation=folder / "curation.tsv",
        out_clusters=folder / "clusters.tsv",
    )
    clusters = read_rows(folder / "clusters.tsv")
    assert remove["action"] == "remove_feature" and drop["cluster"].startswith("e_") and exclude["sequence"]
    assert all(row["cluster"] != drop["cluster"] and row["sequence"] != exclude["sequence"] for row in clusters)


def test_names_show_as_typed_and_can_be_searched(browser, folder, options):
    rows = read_rows(folder / "plexes.tsv")
    matrix = write_rows(
        folder / "named.tsv", ({**row, "protein": re.sub("LINKED0*1$", NAME, row["protein"])} for row in rows)
    )
    open_report(browser, folder, "ProteinAssociator", {**options["ProteinAssociator"], "in_": matrix})
    assert NAME in search(browser, "ONERROR") and column_of(browser, "Protein") == [NAME]
    click(browser, "#explorer .buttons button")
    assert NAME in read_xml(downloaded(folder / "Protein.svg")).itertext()
    assert not browser.find_elements(By.TAG_NAME, "img")


def test_without_scripts_the_verdict_names_a_noisy_run(folder, options):
    rows = read_rows(options["ResponseCorrector"]["in_"])
    for n, row in enumerate(row for row in rows if row["run"].startswith("run0005")):
        row["intensity"] = float(row["intensity"]) * 2 ** (n % 3 - 1)
    run("ResponseCorrector", in_=write_rows(folder / "noisy.tsv", rows), out_report=folder / "noisy.html")
    blocked = start_browser(folder, scripts=False)
    try:
        blocked.get((folder / "noisy.html").as_uri())
        text = blocked.find_element(By.TAG_NAME, "body").text
    finally:
        blocked.quit()
    for words in ("'run0005' is noisy", "What came in", "Scatter after", "Scripts are blocked here"):
        assert words in text
