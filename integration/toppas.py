"""TOPPAS pipelines, and the files that put the tools into its menu."""

import xml.etree.ElementTree as ElementTree
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from integration.ctd import Tool, child, document, written_by


@dataclass
class Pipeline:
    """An edge is 'source > target'. A vertex is in:NAME, out:NAME, collect, or TOOL.OPTION."""

    description: str
    edges: list[str]
    settings: dict[str, str] = field(default_factory=dict)


def results(tool: str, *options: str) -> list[str]:
    return [f"{tool}.out_{option} > out:{option}" for option in options]


def hit_list(tool: str) -> list[str]:
    return [
        f"{tool}.out_peptides > ProteinComparator.in",
        "in:design > ProteinComparator.design",
        "ProteinComparator.out > out:hits",
    ]


PIPELINES = {
    "label-free": Pipeline(
        "Inputs, from the left: featureXML files, their idXML files in the same order, and the design.",
        [
            "in:maps > IDMapper.in",
            "in:ids > IDMapper.id",
            "in:design > ResponseCorrector.design",
            "IDMapper.out > collect",
            "collect > FeatureLinkerUnlabeledQT.in",
            "FeatureLinkerUnlabeledQT.out > ResponseCorrector.in",
            *results("ResponseCorrector", "proteins", "mztab", "report"),
            *hit_list("ResponseCorrector"),
        ],
    ),
    "profiling": Pipeline(
        "Inputs, from the left: mzML files, their idXML files in the same order, and the design.",
        [
            "in:runs > ProteoProfileDetector.in",
            "in:ids > IDMapper.id",
            "in:design > ProteoProfiler.design",
            "ProteoProfileDetector.out > IDMapper.in",
            "IDMapper.out > collect",
            "collect > ProteoProfiler.in",
            *results("ProteoProfiler", "proteins", "profiles", "report"),
        ],
    ),
    "isobaric": Pipeline(
        "Inputs, from the left: consensusXML files from IsobaricAnalyzer and IDMapper, and the design.",
        [
            "in:plexes > IDConflictResolver.in",
            "in:design > IsobaricSummarizer.design",
            "IDConflictResolver.out > collect",
            "collect > IsobaricSummarizer.in",
            "IsobaricSummarizer.out_proteins > ProteinAssociator.in",
            "in:design > ProteinAssociator.design",
            "ProteinAssociator.out > out:associations",
            *results("IsobaricSummarizer", "proteins", "report"),
            *hit_list("IsobaricSummarizer"),
        ],
        {"ProteinAssociator.outcome": "MSstats_Condition"},
    ),
    "targeted": Pipeline(
        "Inputs, from the left: the calibration table and its design, and the samples' table and its design.",
        [
            "in:calibration > InteQuanCalibrator.in",
            "in:plan > InteQuanCalibrator.design",
            "in:samples > InteQuan.in",
            "in:design > InteQuan.design",
            "InteQuanCalibrator.out > InteQuan.panel",
            "InteQuanCalibrator.out > out:panel",
            "InteQuan.out > TextExporter.in",
            "TextExporter.out > out:transitions",
            *results("InteQuan", "proteins", "report"),
        ],
    ),
}


def item(parent: ElementTree.Element, name: str, value: str, kind: str = "string") -> None:
    child(parent, "ITEM", name=name, value=value, type=kind)


def add_parameters(node: ElementTree.Element, tool: str, programs: Path, settings: dict[str, str]) -> None:
    """A node needs its tool's whole set. TOPPAS gets the descriptions from the tool."""
    parameters = child(node, "NODE", name="parameters")
    if (programs / tool).exists():
        parameters.extend(ElementTree.fromstring(written_by(programs / tool, "-write_ctd")).iterfind("*/NODE/NODE/*"))
    else:
        parameters.extend(ElementTree.fromstring(written_by(tool, "-write_ini")).iterfind("NODE/NODE/*"))
    for entry in parameters.iter():
        entry.attrib.pop("description", None)
        if (value := settings.get(f"{tool}.{entry.get('name')}")) is not None:
            entry.set("value", value)


def add_vertex(node: ElementTree.Element, vertex: str, programs: Path, settings: dict[str, str]) -> None:
    item(node, "recycle_output", "false")
    if vertex.startswith("in:"):
        item(node, "toppas_type", "input file list")
        child(node, "ITEMLIST", name="file_names", type="string")
    elif vertex.startswith("out:"):
        item(node, "toppas_type", "output file list")
        item(node, "output_folder_name", vertex[4:])
    elif vertex == "collect":
        item(node, "toppas_type", "merger")
        item(node, "round_based", "false")
    else:
        for name, value in (("toppas_type", "tool"), ("tool_name", vertex), ("tool_type", "")):
            item(node, name, value)
        add_parameters(node, vertex, programs, settings)


def pipeline_file(pipeline: Pipeline, programs: Path) -> str:
    edges = [[end.partition(".")[::2] for end in edge.split(" > ")] for edge in pipeline.edges]
    depth = {vertex: 0 for edge in edges for vertex, _ in edge}
    for (source, _), (target, _) in edges * len(edges):
        depth[target] = max(depth[target], depth[source] + 1)
    root = ElementTree.Element("PARAMETERS", version="1.7.0")
    info = child(root, "NODE", name="info")
    item(info, "version", "2.6.0")
    item(info, "num_vertices", str(len(depth)), "int")
    item(info, "num_edges", str(len(edges)), "int")
    item(info, "description", f"<![CDATA[{pipeline.description}]]>")

    vertices, filled = child(root, "NODE", name="vertices"), Counter[int]()
    for number, (vertex, row) in enumerate(depth.items()):
        node = child(vertices, "NODE", name=str(number))
        add_vertex(node, vertex, programs, pipeline.settings)
        item(node, "x_pos", str(200 * filled[row]), "double")
        item(node, "y_pos", str(180 * row), "double")
        filled[row] += 1
    links = child(root, "NODE", name="edges")
    for number, ((source, output), (target, option)) in enumerate(edges):
        node = child(links, "NODE", name=str(number))
        ends = f"{list(depth).index(source)}/{list(depth).index(target)}"
        for name, value in (("source/target", ends), ("source_out_param", output), ("target_in_param", option)):
            item(child(node, "NODE", name=name), "", value or "__no_name__")
    return document(root)


def registry(tools: list[Tool]) -> dict[str, str]:
    """A .ttd, and the .tsv that takes its place in OpenMS 3.6."""
    root = ElementTree.Element("ttd")
    for tool in tools:
        node = child(root, "tool", status="internal")
        child(node, "name", tool.name)
        child(node, "category", tool.category)
    return {
        "PreciQuant.ttd": document(root),
        "PreciQuant.tsv": "".join(f"{tool.name}\t{tool.category}\n" for tool in tools),
    }
