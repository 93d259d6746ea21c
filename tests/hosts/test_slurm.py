"""The Snakemake workflow on a real Slurm, whose two nodes are both this machine."""

import os
import secrets
import signal
import socket
from contextlib import ExitStack

import pytest

from pyquant.programs import BUILD, ENVIRONMENT, execute
from pyquant.servers import free_port, running, wait_until
from pyquant.workflow import WORKFLOW, assert_same, proteins_by_hand, simulated_study, snakemake_call

NODES = ["node1", "node2"]


def configure(folder):
    host = socket.gethostname().split(".")[0]
    settings = {
        "ClusterName": "test",
        "SlurmctldHost": f"{host}(127.0.0.1)",
        "SlurmctldPort": free_port(),
        "CommunicationParameters": "NoCtldInAddrAny,NoInAddrAny",
        "AuthInfo": f"socket={folder}/munge.socket",
        "StateSaveLocation": folder / "state",
        "SlurmdSpoolDir": folder / "%n",
        "SlurmctldPidFile": folder / "controller.pid",
        "SlurmdPidFile": folder / "%n.pid",
        "ProctrackType": "proctrack/linuxproc",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_CPU",
        "SlurmdParameters": "config_overrides",
        "SlurmdTimeout": 20,
        "SchedulerParameters": "batch_sched_delay=0",
        "MailProg": "/bin/true",
    }
    lines = [f"{name}={value}" for name, value in settings.items()]
    lines += [f"NodeName={node} NodeAddr=127.0.0.1 Port={free_port()} CPUs=4 RealMemory=8000" for node in NODES]
    lines.append("PartitionName=all Nodes=ALL Default=YES")
    (folder / "slurm.conf").write_text("\n".join(lines) + "\n")
    (folder / "munge.key").write_text(secrets.token_hex())
    (folder / "munge.key").chmod(0o600)


@pytest.fixture
def nodes(tmp_path_factory, monkeypatch):
    """Each node's daemon."""
    assert os.geteuid() == 0, "Slurm's daemons need root"
    folder = tmp_path_factory.mktemp("slurm")
    configure(folder)
    monkeypatch.setitem(ENVIRONMENT, "SLURM_CONF", str(folder / "slurm.conf"))
    with ExitStack() as stack:

        def start(program, *arguments):
            return stack.enter_context(running([f"/usr/sbin/{program}", *arguments], folder / "log", env=ENVIRONMENT))

        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
        start("munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files)
        wait_until((folder / "munge.socket").exists, "munge", 30)
        start("slurmctld", "-D")
        daemons = {node: start("slurmd", "-D", "-N", node) for node in NODES}
        wait_until(lambda: execute(["sinfo", "-h", "-o", "%D %t"]).split() == ["2", "idle"], "the nodes", 60)
        yield daemons


def test_the_workflow_outlives_a_job_and_a_node(nodes, tmp_path):
    config = simulated_study(tmp_path)
    # The first tries of two runs hang, and say where.
    (tmp_path / "IonExtractor").write_text(
        '#!/bin/sh\necho "$SLURMD_NODENAME" >> used\nfor run in run1 run2; do case "$*" in *extracted/$run.tsv*)\n'
        '  [ -e $run.hangs ] || { echo "$SLURM_JOB_ID $SLURMD_NODENAME $$" > $run.hangs; exec sleep 900; };;\n'
        f'esac; done\nexec "{BUILD}/bin/IonExtractor" "$@"\n'
    )
    # Inside a job, Snakemake clears the variable that names our cluster.
    (tmp_path / "srun").write_text(f'#!/bin/sh\nSLURM_CONF="{ENVIRONMENT["SLURM_CONF"]}" exec /usr/bin/srun "$@"\n')
    for program in ("IonExtractor", "srun"):
        (tmp_path / program).chmod(0o755)
    hanging = [tmp_path / "run1.hangs", tmp_path / "run2.hangs"]
    polling = ["--slurm-status-command=squeue", "--slurm-init-seconds-before-status-checks=5"]
    call = snakemake_call(tmp_path, config, "--profile", str(WORKFLOW / "slurm"), *polling)
    with running(log=tmp_path / "log", **call) as workflow:
        wait_until(lambda: workflow.poll() is not None or all(map(os.path.exists, hanging)), "the jobs")
        assert workflow.poll() is None, (tmp_path / "log").read_text()
        (job, _, _), (_, node, process) = (path.read_text().split() for path in hanging)
        execute(["scancel", "--full", "--signal=KILL", job])
        nodes[node].kill()
        os.kill(int(process), signal.SIGKILL)
        assert workflow.wait(1800) == 0, (tmp_path / "log").read_text()
    assert "down" in execute(["sinfo", "-h", "-n", node, "-o", "%t"])
    assert set((tmp_path / "used").read_text().split()) == set(NODES)
    assert_same(tmp_path / "results" / "proteins.tsv", proteins_by_hand(tmp_path, config))
    assert (tmp_path / "results" / "hits.tsv").exists()
