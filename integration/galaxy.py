"""Galaxy wrappers. Users' values go into an INI file as XML text, and so never meet a shell."""

import re
import xml.etree.ElementTree as ElementTree
from pathlib import Path

from integration.ctd import Option, Tool, child, document

FREE = {"in": "label-free.tsv", "design": "label-free.design.tsv"}
MATRIX = {**FREE, "in": "proteins.tsv"}
TARGETED = {"in": "targeted.tsv", "design": "targeted.design.tsv"}

# Each wrapper's test: its options, with files from test-data, and an output with a pattern of its values.
TESTS: dict[str, tuple[dict[str, str], str, str]] = {
    "InteQuan": (TARGETED, "out_proteins", r"TARGET11\t1\.173\d*\t1\.162"),
    "InteQuanCalibrator": (TARGETED, "out", r"intequan_min_factor\t0\.717"),
    "IonExtractor": ({"in": "spectra.mzML", "ids": "spectra.idXML"}, "out", r'mz="461\.747\d*" it="2137\d{4}\b'),
    "IsobaricSummarizer": ({"in": "isobaric.tsv"}, "out_proteins", r"LINKED00001\t0\.967\d*\t1\.231"),
    "PanelEvaluator": (
        {**MATRIX, "class": "MSstats_Condition", "positive": "B", "splits": "100"},
        "out",
        r"\t4\t12\t0\.68\t",
    ),
    "PrecisionAssessor": (MATRIX, "out", r"\t4\t0\.0728"),
    "ProteinAssociator": (
        {**MATRIX, "outcome": "MSstats_Condition", "batch": "Batch"},
        "out",
        r"CONSTANT00001\t12\t-0\.1723\d*\t0\.1779",
    ),
    "ProteinComparator": (MATRIX, "out", r"B vs A\tCONSTANT00001\t+-0\.1723"),
    "ProteoProfileDetector": ({"in": "run.mzML"}, "out", r">676\.33\d*</position>\s*<intensity>375\d{5}\b"),
    "ProteoProfiler": ({"in": "map1.featureXML,map2.featureXML"}, "out", r'id="10000005".*\s*.*id="20000005"'),
    "ResponseCorrector": (FREE, "out_proteins", r"CONSTANT00001\t140\d{6}\.\d*\t122\d{6}\b"),
    "SpectrumClusterer": ({"in": "fragments.mzML"}, "out", r'id="scan=3" index="2" defaultArrayLength="60"'),
}

IMPORTS = "#import html\n#import re\n#import shlex\n"


def datatype(extension: str) -> str:
    return extension.lower()


def inputs_of(tool: Tool) -> list[Option]:
    """Galaxy's datatype fixes a table's delimiter."""
    return [option for option in tool.options if option.kind != "output-file" and option.name != "delimiter"]


def outputs_of(tool: Tool) -> list[Option]:
    return [option for option in tool.options if option.kind == "output-file"]


def variable(option: Option) -> str:
    """With a prefix, since 'in' and 'class' are keywords."""
    return f"${'advanced.' if option.advanced else ''}param_{option.name}"


def for_each_dataset(option: Option, body: str) -> str:
    """A run that is not named inside its file takes the file's name, so datasets are linked under theirs."""
    datasets = variable(option) if option.is_list else f"[{variable(option)}]"
    return (
        f"#if {variable(option)}\n#for $number, $dataset in enumerate({datasets})\n#if $dataset\n"
        f"#set $folder = '{option.name}_%d' % $number\n"
        "#set $link = $folder + '/' + re.sub('[^A-Za-z0-9_. -]|^[.]', '_', str($dataset.element_identifier))[-200:]\n"
        f"{body}\n#end if\n#end for\n#end if\n"
    )


def command(tool: Tool) -> str:
    link = "mkdir $folder && ln -s ${shlex.quote(str($dataset))} ${shlex.quote($link)} &&"
    links = "".join(for_each_dataset(option, link) for option in tool.options if option.kind == "input-file")
    links += "".join(f"mkdir {option.name} &&\n" for option in outputs_of(tool) if option.is_list)
    arguments = '-ini ${shlex.quote(str($ini))} -threads "\\${GALAXY_SLOTS:-1}" -no_progress'
    return f"\n{IMPORTS}{links}{tool.name} {arguments}\n"


def ini_item(option: Option, tool: Tool) -> str:
    head = f'name="{option.name}" type="{option.kind}"'
    if option.kind == "output-file":
        item = f'<ITEM {head} value="{option.name}.{option.allowed[0]}"/>\n'
        if option.is_list:  # One for each input, under its name.
            entry = f"""<LISTITEM value="{option.name}/${{link.split('/')[1]}}.{option.allowed[0]}"/>"""
            item = f"<ITEMLIST {head}>\n{for_each_dataset(inputs_of(tool)[0], entry)}</ITEMLIST>\n"
        return f"#if '{option.name}' in str($wanted).split(',')\n{item}#end if\n"
    if not option.is_list:
        if option.kind == "input-file":
            return for_each_dataset(option, f'<ITEM {head} value="$link"/>')
        return f'<ITEM {head} value="${{html.escape(str({variable(option)}))}}"/>\n'
    entries = (
        f"#for $entry in str({variable(option)}).split(',')\n"
        '<LISTITEM value="${html.escape($entry.strip())}"/>\n#end for\n'
    )
    if option.kind == "input-file":
        entries = for_each_dataset(option, '<LISTITEM value="$link"/>')
    return f"<ITEMLIST {head}>\n{entries}</ITEMLIST>\n"


def ini(tool: Tool) -> str:
    items = "".join(ini_item(option, tool) for option in inputs_of(tool) + outputs_of(tool))
    return (
        f'{IMPORTS}<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<PARAMETERS version="1.7.0"><NODE name="{tool.name}"><NODE name="1">\n'
        f"{items}</NODE></NODE></PARAMETERS>\n"
    )


def add_param(parent: ElementTree.Element, option: Option) -> None:
    param = child(
        parent,
        "param",
        name=f"param_{option.name}",
        argument=f"-{option.name}",
        label=option.name.replace("_", " ").capitalize(),
        help=option.description,
    )
    if option.kind == "input-file":
        param.attrib.update(
            type="data",
            format=",".join(map(datatype, option.allowed)).replace("tsv", "tsv,tabular"),
            multiple=str(option.is_list).lower(),
            optional=str(not option.required).lower(),
        )
    elif option.kind == "bool":
        param.attrib.update(type="boolean", truevalue="true", falsevalue="false", checked=option.default)
    elif option.allowed:
        param.set("type", "select")
        for choice in option.allowed:
            child(param, "option", choice, value=choice, selected=str(choice == option.default).lower())
    else:
        param.attrib.update(
            type={"int": "integer", "double": "float", "string": "text"}[option.kind], value=option.default
        )
    if param.get("type") == "text":
        param.set("help", option.description + (". Separate entries by commas" if option.is_list else ""))
        child(param, "sanitizer", sanitize="false")
        if option.required:
            child(param, "validator", type="empty_field")


def add_test(root: ElementTree.Element, tool: Tool) -> None:
    values, output, pattern = TESTS[tool.name]
    lists = [option.name for option in outputs_of(tool) if option.is_list]
    test = child(child(root, "tests"), "test", expect_num_outputs=str(2 + len(lists)))
    for name, value in values.items():
        param = child(test, "param", name=f"param_{name}", value=value)
        if name in ("in", "ids", "design"):
            param.set("ftype", datatype(value.split(".")[-1]))
    child(test, "param", name="wanted", value=",".join([output, "out_report", *lists]))
    for name, wanted in ((output, pattern), ("out_report", tool.name)):
        child(child(child(test, "output", name=name), "assert_contents"), "has_text_matching", expression=wanted)
    for name in lists:
        child(test, "output_collection", name=name, type="list", count=str(len(values["in"].split(","))))


def add_output(outputs: ElementTree.Element, option: Option) -> None:
    extension, label = option.allowed[0], f"${{tool.name}} on ${{on_string}}: {option.name}"
    if option.is_list:
        output = child(outputs, "collection", name=option.name, type="list", label=label)
        pattern = rf"(?P<designation>.+)\.{extension}"
        child(output, "discover_datasets", pattern=pattern, directory=option.name, format=datatype(extension))
    else:
        made = f"{option.name}.{extension}"
        output = child(outputs, "data", name=option.name, format=datatype(extension), from_work_dir=made, label=label)
    child(output, "filter", f"'{option.name}' in wanted")


def help_text(tool: Tool) -> str:
    """It opens as the tool's page of the manual does."""
    pages = (path.read_text().split("\n\n") for path in sorted((Path(__file__).parents[1] / "docs").glob("*.md")))
    opening = next(page[1] for page in pages if tool.name in page[0].split())
    plain = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", opening).replace("`", "``")
    described = "".join(f"- **{option.name}**: {option.description}\n" for option in outputs_of(tool))
    return (
        f"\n**What it does**\n\n{plain}\n\n**Inputs**\n\nAn input for several files also takes a collection. A run "
        "that is not named inside its file takes its dataset's name, which the design must then use.\n\n"
        f"**Outputs**\n\n{described}\nDownload the report to see it, unless your administrator has allowed it here. "
        "PreciQuant's manual describes the method and the formats.\n"
    )


def wrapper(tool: Tool) -> str:
    root = ElementTree.Element(
        "tool", id=f"preciquant_{tool.name.lower()}", name=tool.name, version=tool.version, profile="22.05"
    )
    child(root, "description", tool.description)
    child(child(root, "requirements"), "requirement", "preciquant", type="package", version=tool.version)
    child(root, "version_command", f"{tool.name} --version")
    child(root, "command", command(tool), detect_errors="exit_code")
    child(child(root, "configfiles"), "configfile", ini(tool), name="ini")

    inputs = child(root, "inputs")
    advanced = ElementTree.Element("section", name="advanced", title="Advanced options", expanded="false")
    for option in inputs_of(tool):
        add_param(advanced if option.advanced else inputs, option)
    wanted = child(inputs, "param", name="wanted", type="select", multiple="true", optional="false", label="Outputs")
    if len(advanced) > 0:
        inputs.append(advanced)
    outputs = child(root, "outputs")
    for option in outputs_of(tool):
        child(
            wanted,
            "option",
            option.description,
            value=option.name,
            selected=str(option.name in (TESTS[tool.name][1], "out_qc", "out_report")).lower(),
        )
        add_output(outputs, option)

    add_test(root, tool)
    child(root, "help", help_text(tool))
    citations = child(root, "citations")
    for doi in tool.dois:
        child(citations, "citation", doi, type="doi")
    return document(root)
