"""Usage: python3 -m integration.generate FOLDER_OF_TOOLS, in the project's root."""

import sys
from pathlib import Path

from integration import examples, galaxy, galaxy_workflows, manual, toppas
from integration.ctd import Tool, describe


def knime_files(tools: list[Tool]) -> dict[str, str]:
    formats = sorted(
        {f for tool in tools for option in tool.options if option.kind.endswith("-file") for f in option.allowed}
    )
    # Under the names that OpenMS's own nodes use, so that the ports connect.
    types = {extension: extension.upper() for extension in formats} | {"trafoXML": "TRANSFORMATIONXML"}
    implementation = "com.genericworkflownodes.knime.execution.impl"
    return {
        **{f"descriptors/{tool.name}.ctd": tool.ctd for tool in tools},
        "descriptors/mime.types": "".join(f"application/x-{name} {extension}\n" for extension, name in types.items()),
        "plugin.properties": f"pluginPackage=org.preciquant\npluginName=PreciQuant\npluginVersion={tools[0].version}\n"
        f"nodeRepositoryRoot=community\nexecutor={implementation}.LocalToolExecutor\n"
        f"commandGenerator={implementation}.OpenMSCommandGenerator\n",
    }


def generated_files(programs: Path) -> dict[str, str]:
    tools = [describe(program) for program in sorted(programs.iterdir())]
    return {
        **{f"knime/{name}": text for name, text in knime_files(tools).items()},
        **{f"share/galaxy/{tool.name}.xml": galaxy.wrapper(tool) for tool in tools},
        **{
            f"share/galaxy/workflows/{kind}.ga": galaxy_workflows.workflow_file(kind, tools)
            for kind in galaxy_workflows.WORKFLOWS
        },
        **{f"share/toppas/{name}": text for name, text in toppas.registry(tools).items()},
        **{
            f"share/toppas/{name}.toppas": toppas.pipeline_file(plan, programs)
            for name, plan in toppas.PIPELINES.items()
        },
        **{f"share/examples/data/{name}": text for name, text in examples.example_files().items()},
        "docs/options.md": manual.options_page(tools),
    }


def main() -> None:
    for name, text in generated_files(Path(sys.argv[1])).items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
