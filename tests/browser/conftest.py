import os
import shutil

import pytest
from jupyterlab_driver import CHROMIUM, jupyterlab
from support import ROOT


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """JupyterLab on a copy of the course."""
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium or Chrome was found on PATH")
    course = tmp_path_factory.mktemp("course")
    for folder in ("notebooks", "exercises"):
        shutil.copytree(ROOT / folder, course / folder)
    with jupyterlab(course, tmp_path_factory.mktemp("jupyter")) as session:
        yield session
