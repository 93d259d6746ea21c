"""Galaxy workflows from an export to a hit list. Galaxy wants a value for every parameter of a step."""

import json
from typing import Any

from integration.ctd import Tool
from integration.galaxy import inputs_of

Step = dict[str, Any]

# The quantifying tool, and what its measurements and its sample sheet's rows are.
WORKFLOWS = {
    "label-free": ("ResponseCorrector", "MaxQuant's evidence.txt, a DIA-NN report or another export", "run"),
    "isobaric": ("IsobaricSummarizer", "A PSM export, or an identified consensusXML", "plex and channel"),
}


def input_step(label: str, annotation: str) -> Step:
    return {"type": "data_input", "label": label, "annotation": annotation, "tool_state": '{"optional": false}'}


def tool_step(tool: Tool, source: tuple[int, str], outputs: dict[str, str]) -> Step:
    """`outputs` gives each wanted output its label. One with an empty label only goes on to the next step."""
    state: dict[str, Any] = {"wanted": list(outputs), "advanced": {}}
    for option in inputs_of(tool):
        value = {"input-file": None, "bool": option.default == "true"}.get(option.kind, option.default)
        (state["advanced"] if option.advanced else state)[f"param_{option.name}"] = value
    sources = {"param_in": source, "param_design": (1, "output")}
    state.update(dict.fromkeys(sources, {"__class__": "ConnectedValue"}))
    return {
        "type": "tool",
        "label": tool.name,
        "tool_id": f"preciquant_{tool.name.lower()}",
        "tool_version": tool.version,
        "tool_state": json.dumps(state),
        "input_connections": {name: {"id": step, "output_name": output} for name, (step, output) in sources.items()},
        "workflow_outputs": [{"output_name": name, "label": label} for name, label in outputs.items() if label],
    }


def workflow_file(kind: str, tools: list[Tool]) -> str:
    named = {tool.name: tool for tool in tools}
    quantifier, measurements, row = WORKFLOWS[kind]
    quantities = {"out_mztab": "", "out_described": "proteins", "out_qc": "checks", "out_report": "quality report"}
    steps = [
        input_step("measurements", measurements),
        input_step("design", f"A sample sheet with a row for each {row}, and a column Condition"),
        tool_step(named[quantifier], (0, "output"), quantities),
        tool_step(named["ProteinComparator"], (2, "out_mztab"), {"out": "hits", "out_report": "hit report"}),
    ]
    workflow = {
        "a_galaxy_workflow": "true",
        "format-version": "0.1",
        "name": f"PreciQuant: {kind} study to hit list",
        "annotation": f"Quantifies the proteins with {quantifier}, and compares the conditions.",
        "license": "BSD-3-Clause",
        "steps": {
            str(n): {"id": n, "position": {"left": 300 * max(n - 1, 0), "top": 150 * (n == 1)}, **step}
            for n, step in enumerate(steps)
        },
    }
    return json.dumps(workflow, indent=2) + "\n"
