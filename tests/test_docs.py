"""The manual's examples, run as they are printed."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mirab
from mirab.model.rule import Rule
from tests.support.service import ROOT

PAGES = sorted([ROOT / "README.md", *(ROOT / "docs").glob("*.md")])
# These install or serve, which other tests do, or repeat experiments that take hours.
NOT_RUN = ("deployment.md", "papers.md", "benchmarks.md")
NEVER_ENDS = re.compile(r"^(python3 run\.py|mirab serve).*", re.MULTILINE)


def examples(page, *languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    return [(language, code) for language, code in found if language in languages]


@pytest.mark.skipif(not (shutil.which("bash") and shutil.which("curl")), reason="the examples need bash and curl")
@pytest.mark.parametrize(
    "page",
    [each for each in PAGES if each.name not in NOT_RUN and examples(each, "sh", "python")],
    ids=lambda page: page.name,
)
def test_its_commands_and_programs_work(page, server, tmp_path):
    shutil.copytree(ROOT / "docs/tutorial", tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "data", tmp_path / "data")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for language, code in examples(page, "sh", "python"):
        code = re.sub(r"(http://)?localhost:8000", server.url, NEVER_ENDS.sub("", code)).replace(
            "curl -s ", "curl -sf "
        )
        command = ["bash", "-e", "-c", code] if language == "sh" else [sys.executable, "-c", code]
        environment = os.environ | {"PATH": path, "NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, code + done.stderr


def test_its_case_and_its_rule_are_sound():
    [(_, case)], [(_, rule)] = (examples(ROOT / "docs" / name, "json") for name in ("case-file.md", "studies.md"))
    assert mirab.optimize(json.loads(case), "exact").gap == 0
    Rule.model_validate_json(rule).check(mirab.load_case(ROOT / "data/dez/synthetic.json"), "rule")


def test_the_public_names_are_those_that_it_lists():
    table = (ROOT / "docs/api.md").read_text(encoding="utf-8").partition("| Name | Is |")[2]
    listed = [name for row in table.splitlines()[2:] for name in re.findall(r"`(\w+)", row.split("|")[1])]
    assert sorted(listed) == sorted(mirab.__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_its_links_lead_somewhere(page):
    for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if heading:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
