"""No Docker engine is assumed: the file is validated, and its commands run as plain processes."""

import json
import re
import subprocess
import sys
from contextlib import ExitStack

import yaml

from tests.support.service import PASSWORD, ROOT, Api, Command, eventually, mirab
from tests.support.stores import Redis, free_port

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]


def test_the_file_follows_the_compose_specification():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    done = subprocess.run(check, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_it_is_closed_by_default():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert [name for name, service in SERVICES.items() if "healthcheck" not in service] == ["migrate"]
    assert set(re.findall(r"\$\{\w+_PASSWORD(..)", json.dumps(SERVICES))) == {":?"}
    assert "USER mirab" in (ROOT / "Dockerfile").read_text().splitlines()


def test_its_commands_and_health_checks_work(tmp_path, postgres, compiled):
    port = str(free_port())

    def local(words):
        return [word.replace("8000", port).replace("0.0.0.0", "127.0.0.1") for word in words]

    with Redis() as redis, ExitStack() as running:
        urls = {"MIRAB_DATABASE_URL": postgres.new_database(), "MIRAB_BROKER_URL": redis.url, "MIRAB_WORKERS": ""}
        assert mirab(*SERVICES["migrate"]["command"][1:], **urls).returncode == 0
        assert mirab("user", "add", "ann", stdin=PASSWORD, **urls).returncode == 0
        worker_check = SERVICES["worker"]["healthcheck"]["test"][2:]
        assert mirab(*worker_check, **urls).returncode == 1
        for name in ("api", "worker"):
            running.enter_context(Command(tmp_path, *local(SERVICES[name]["command"][1:]), **urls))
        eventually(lambda: mirab(*worker_check, **urls).returncode == 0)
        api_check = [sys.executable, *local(SERVICES["api"]["healthcheck"]["test"][2:])]
        eventually(lambda: subprocess.run(api_check, env={"no_proxy": "*"}, capture_output=True).returncode == 0)

        api = Api(base_url=f"http://127.0.0.1:{port}/api/v1", trust_env=False)
        api.post("/auth/sign-in", json={"name": "ann", "password": PASSWORD})
        assert api.result(api.submit(api.system_id("Dez"), algorithm="exact"))["gap"] == 0
