import json
import subprocess
import sys
import zipfile

import pytest

from tests.support.service import ROOT, Server, mirab


def test_the_wheel_works_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    with zipfile.ZipFile(wheel) as archive:
        assert {name.split("/")[0].split("-")[0] for name in archive.namelist()} == {"mirab"}
        archive.extractall(site)

    done = mirab("run", "dez/synthetic", "--algorithm", "exact", "--json", cwd=tmp_path, PYTHONPATH=str(site))
    assert json.loads(done.stdout)["objective"] == pytest.approx(1.451302, abs=1e-6)

    (site / "mirab/_bundled/frontend/static/proof.txt").write_text("from the wheel")
    with Server(tmp_path, PYTHONPATH=str(site)) as server:
        api = server.api
        assert api.get(f"{server.url}/static/proof.txt").text == "from the wheel"
        assert api.get(f"{server.url}/static/js/main.js").headers["content-type"].startswith("text/javascript")
        assert api.result(api.submit(api.system_id("Dez"), algorithm="exact"))["gap"] == 0
