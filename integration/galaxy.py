"""Galaxy wrappers. Users' values go into an INI file as XML text, and so never meet a shell."""

import xml.etree.ElementTree as ElementTree

from integration.ctd import Option, Tool, child, document

FREE = {"in": "label-free.tsv", "design": "label-free.design.tsv"}
MATRIX = {**FREE, "in": "proteins.tsv"}
TARGETED = {"in": "targeted.tsv", "design": "targeted.design.tsv"}

# Each wrapper's test: its options, with files from test-data, and an output with a text that it must hold.
TESTS: dict[str, tuple[dict[str, str], str, str]] = {
    "InteQuan": (TARGETED, "out_proteins", "TARGET11"),
    "InteQuanCalibrator": (TARGETED, "out", "panel_format"),
    "IonExtractor": ({"in": "spectra.mzML", "ids": "spectra.idXML"}, "out", "consensusElement "),
    "IsobaricSummarizer": ({"in": "isobaric.tsv"}, "out_proteins", "LINKED00001"),
    "PanelEvaluator": ({**MATRIX, "class": "MSstats_Condition", "positive": "B", "splits": "100"}, "out", "auc"),
    "PrecisionAssessor": (MATRIX, "out", "median_cv"),
    "ProteinAssociator": ({**MATRIX, "outcome": "MSstats_Condition", "batch": "Batch"}, "out", "ok"),
    "ProteinComparator": (MATRIX, "out", "B vs A"),
    "ProteoProfileDetector": ({"in": "run.mzML"}, "out", "convexhull"),
    "ProteoProfiler": ({"in": "map1.featureXML,map2.featureXML"}, "out", "consensusElement "),
    "ResponseCorrector": (FREE, "out_proteins", "CONSTANT"),
    "SpectrumClusterer": ({"in": "fragments.mzML"}, "out", "scan=3"),
}

IMPORTS = "#import html\n#import re\n#import shlex\n"


def datatype(extension: str) -> str:
    return extension.lower()


def inputs_of(tool: Tool) -> list[Option]:
    return [option for option in tool.options if option.kind != "output-file"]


def outputs_of(tool: Tool) -> list[Option]:
    """A list of outputs would need a collection, and is left to the command line."""
    return [option for option in tool.options if option.kind == "output-file" and not option.is_list]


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
    arguments = '-ini ${shlex.quote(str($ini))} -threads "\\${GALAXY_SLOTS:-1}" -no_progress'
    return f"\n{IMPORTS}{links}{tool.name} {arguments}\n"


def ini_item(option: Option) -> str:
    head = f'name="{option.name}" type="{option.kind}"'
    if option.kind == "output-file":
        return (
            f"#if '{option.name}' in str($wanted).split(',')\n"
            f'<ITEM {head} value="{option.name}.{option.allowed[0]}"/>\n#end if\n'
        )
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
    items = "".join(ini_item(option) for option in inputs_of(tool) + outputs_of(tool))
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
    values, output, text = TESTS[tool.name]
    test = child(child(root, "tests"), "test", expect_num_outputs="2")
    for name, value in values.items():
        param = child(test, "param", name=f"param_{name}", value=value)
        if name in ("in", "ids", "design"):
            param.set("ftype", datatype(value.split(".")[-1]))
    child(test, "param", name="wanted", value=f"{output},out_report")
    for name, words in ((output, text), ("out_report", tool.name)):
        child(child(child(test, "output", name=name), "assert_contents"), "has_text", text=words)


def wrapper(tool: Tool) -> str:
    root = ElementTree.Element(
        "tool", id=f"preciquant_{tool.name.lower()}", name=tool.name, version=tool.version, profile="19.01"
    )
    child(root, "description", tool.description)
    child(child(root, "requirements"), "requirement", "preciquant", type="package", version=tool.version)
    child(root, "command", command(tool), detect_errors="exit_code")
    child(child(root, "configfiles"), "configfile", ini(tool), name="ini")

    inputs = child(root, "inputs")
    advanced = ElementTree.Element("section", name="advanced", title="Advanced options", expanded="false")
    for option in inputs_of(tool):
        add_param(advanced if option.advanced else inputs, option)
    wanted = child(
        inputs,
        "param",
        name="wanted",
        type="select",
        multiple="true",
        optional="false",
        label="Outputs",
    )
    if len(advanced) > 0:
        inputs.append(advanced)
    outputs = child(root, "outputs")
    for option in outputs_of(tool):
        child(
            wanted,
            "option",
            option.description,
            value=option.name,
            selected=str(option.name in (TESTS[tool.name][1], "out_report")).lower(),
        )
        data = child(
            outputs,
            "data",
            name=option.name,
            format="tabular" if option.allowed[0] == "tsv" else datatype(option.allowed[0]),
            from_work_dir=f"{option.name}.{option.allowed[0]}",
            label=f"${{tool.name}} on ${{on_string}}: {option.name}",
        )
        child(data, "filter", f"'{option.name}' in wanted")

    add_test(root, tool)
    described = "".join(f"- **{option.name}**: {option.description}\n" for option in outputs_of(tool))
    child(
        root,
        "help",
        f"\n{tool.description}\n\nOutputs:\n\n{described}\nThe report can be searched once it is downloaded. "
        "PreciQuant's manual describes the method and the formats.\n",
    )
    citations = child(root, "citations")
    for doi in tool.dois:
        child(citations, "citation", doi, type="doi")
    return document(root)
