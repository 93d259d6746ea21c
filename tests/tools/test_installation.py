import re

import numpy as np
import pytest

from pyquant.files import read_matrix
from pyquant.programs import BUILD, ENVIRONMENT, EXAMPLES, ROOT, execute, run, simulate


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Installed, and then moved."""
    folder = tmp_path_factory.mktemp("install")
    execute(["cmake", "--install", str(BUILD), "--prefix", str(folder / "first")])
    return (folder / "first").rename(folder / "moved")


@pytest.mark.parametrize("page", sorted((ROOT / "docs" / "tutorials").glob("*.md")), ids=lambda page: page.stem)
def test_the_installed_tools_run_each_tutorial(prefix, page, tmp_path):
    commands = "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL))
    environment = {
        **ENVIRONMENT,
        "PATH": f"{prefix / 'bin'}:/usr/bin:/bin",
        "OPENMS_EXAMPLES": str(EXAMPLES),
    }
    execute(["bash", "-euo", "pipefail", "-c", commands], cwd=tmp_path, env=environment)
    assert (read_matrix(tmp_path / "proteins.tsv").values > 0).sum() >= 3


def test_an_outside_project_links_the_library_and_gets_the_tools_numbers(prefix, tmp_path):
    source = prefix / "share" / "preciquant" / "examples" / "library"
    execute(["cmake", "-S", str(source), "-B", str(tmp_path), "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}"])
    execute(["cmake", "--build", str(tmp_path)])
    study = f"{simulate('label-free', tmp_path / 's', ions=500)}.consensusXML"
    execute([str(tmp_path / "correct_map"), study, str(tmp_path / "o.consensusXML")])
    run("ResponseCorrector", in_=tmp_path / "o.consensusXML", method="none", out_proteins=tmp_path / "library.tsv")
    run("ResponseCorrector", in_=study, out_proteins=tmp_path / "tool.tsv")
    np.testing.assert_allclose(
        *(read_matrix(tmp_path / f"{name}.tsv").values for name in ("library", "tool")), rtol=1e-4
    )


def test_the_debian_package_has_the_tools_and_depends_on_openms(tmp_path):
    execute(["cpack", "--config", str(BUILD / "CPackConfig.cmake"), "-B", str(tmp_path)], cwd=tmp_path)
    package = str(next(tmp_path.glob("preciquant_*.deb")))
    assert all(
        name in execute(["dpkg-deb", "--field", package, "Depends"])
        for name in ("libopenms", "openms-common", "libpugixml")
    )
    contents = execute(["dpkg-deb", "--contents", package])
    assert all(f"./usr/bin/{tool.name}\n" in contents for tool in (BUILD / "bin").iterdir())
    assert "./usr/share/openms/TOOLS/INTERNAL/PreciQuant.ttd" in contents
