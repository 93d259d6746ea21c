"""The wrappers' own tests and the shipped workflows, in a real Galaxy."""

import csv
import json
import re
import secrets
import socket
import sys
from pathlib import Path

import galaxy.tools
import pytest
from bioblend.galaxy import GalaxyInstance

from pyquant.programs import BUILD, ENVIRONMENT, ROOT, execute
from pyquant.servers import free_port, running, wait_until

WRAPPERS = sorted((ROOT / "share" / "galaxy").glob("*.xml"))
PROGRAMS = Path(sys.executable).parent

# By default Galaxy installs Conda, looks for containers, knows the public Tool Shed, and downloads a table of genomes.
OFFLINE = {
    "conda_auto_init": False,
    "conda_auto_install": False,
    "dependency_resolvers": [{"type": "galaxy_packages"}],
    "involucro_auto_init": False,
    "enable_mulled_containers": False,
    "container_resolvers": [{"type": "explicit"}],
    "tool_sheds_config_file": "sheds.xml",
    "tool_data_table_config_path": "tables.xml",
    "iwc_manifest_refresh_interval": 0,
    "edam_panel_views": "",
}


def configure(folder, key):
    upload = Path(galaxy.tools.__file__).parent / "bundled" / "data_source" / "upload.xml"
    tools = "".join(f'<tool file="{path}"/>' for path in [upload, *WRAPPERS])
    (folder / "tools.xml").write_text(f"<toolbox>{tools}</toolbox>")
    (folder / "sheds.xml").write_text("<tool_sheds/>")
    (folder / "tables.xml").write_text("<tables/>")
    (folder / "allowed.txt").write_text("preciquant_\n")
    jobs = {
        "runners": {"local": {"load": "galaxy.jobs.runners.local:LocalJobRunner", "workers": 2}},
        "execution": {"default": "local", "environments": {"local": {"runner": "local"}}},
    }
    settings = {
        **OFFLINE,
        "data_dir": str(folder / "data"),
        "tool_config_file": str(folder / "tools.xml"),
        "sanitize_allowlist_file": str(folder / "allowed.txt"),
        "job_config": jobs,
        "bootstrap_admin_api_key": key,
        "log_level": "INFO",
    }
    (folder / "data").mkdir()
    (folder / "galaxy.yml").write_text(json.dumps({"galaxy": settings}))


@pytest.fixture(scope="module")
def user(tmp_path_factory):
    """One who is no administrator."""
    folder, port, key = tmp_path_factory.mktemp("galaxy"), free_port(), secrets.token_hex()
    configure(folder, key)
    environment = {
        **ENVIRONMENT,
        "GALAXY_CONFIG_FILE": str(folder / "galaxy.yml"),
        "PATH": f"{BUILD / 'bin'}:{PROGRAMS}:/usr/bin:/bin",
    }
    start = ["uvicorn", "--factory", "galaxy.webapps.galaxy.fast_factory:factory", "--host=127.0.0.1", f"--port={port}"]
    with running(start, folder / "log", cwd=folder, env=environment) as server:

        def answers():
            assert server.poll() is None, (folder / "log").read_text()
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0

        wait_until(answers, "Galaxy")
        admin = GalaxyInstance(f"http://127.0.0.1:{port}", key)
        account = admin.users.create_local_user("tester", "tester@example.org", secrets.token_hex())
        yield GalaxyInstance(admin.base_url, admin.users.create_user_apikey(account["id"]))
    assert not re.search("ConnectionPool|urlopen error", (folder / "log").read_text()), "Galaxy tried to reach a host"


@pytest.mark.parametrize("wrapper", WRAPPERS, ids=lambda path: path.stem)
def test_a_wrapper_passes_its_tests(user, wrapper, tmp_path):
    execute(
        [
            str(PROGRAMS / "galaxy-tool-test"),
            f"--galaxy-url={user.base_url}",
            f"--key={user.key}",
            f"--tool-id=preciquant_{wrapper.stem.lower()}",
            f"--test-data={wrapper.parent / 'test-data'}",
            "--output-json=results.json",
        ],
        cwd=tmp_path,
    )
    assert {test["data"]["status"] for test in json.loads((tmp_path / "results.json").read_text())["tests"]} == {
        "success"
    }


@pytest.mark.parametrize(
    "name, files", [("label-free", ["evidence.txt", "samples.csv"]), ("isobaric", ["tmt_PSMs.txt", "tmt_samples.csv"])]
)
def test_a_workflow_finds_the_changed_proteins(user, name, files):
    history = user.histories.create_history(name)["id"]
    uploads = [user.tools.upload_file(str(ROOT / "share/examples/data" / file), history) for file in files]
    inputs = {
        label: {"src": "hda", "id": user.datasets.wait_for_dataset(upload["outputs"][0]["id"], interval=1)["id"]}
        for label, upload in zip(["measurements", "design"], uploads)
    }
    workflow = user.workflows.import_workflow_from_local_path(ROOT / f"share/galaxy/workflows/{name}.ga")["id"]
    started = user.workflows.invoke_workflow(workflow, inputs, history_id=history, inputs_by="name")
    outputs = user.invocations.wait_for_invocation(started["id"], interval=1)["outputs"]

    table = user.datasets.download_dataset(outputs["hits"]["id"]).decode()
    rows = csv.DictReader(table.splitlines(), delimiter="\t")
    hits = {row["protein"] for row in rows if row["q_value"] != "NA" and float(row["q_value"]) < 0.05}
    changed = {f"SIM{number:03}" for number in range(1, 11)}
    assert len(hits & changed) >= 9 and len(hits - changed) <= 1
    page = user.make_get_request(f"{user.url}/datasets/{outputs['hit report']['id']}/display?preview=true")
    assert page.headers["content-type"].startswith("text/html") and "<svg" in page.text
