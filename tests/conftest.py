import os
import shutil

import pytest


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """One cache for all the workers of a test run, so that they share builds, and none of the user's."""
    base = tmp_path_factory.getbasetemp()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DEVSMITH_CACHE", str((base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache"))
        # Native programs build soonest like this, and any warning fails its test.
        linker = " -fuse-ld=gold" if shutil.which("ld.gold") else ""
        patch.setenv("CXXFLAGS", os.environ.get("CXXFLAGS", f"-O0 -Wall -Wextra -Werror{linker}"))
        yield


@pytest.fixture(autouse=True)
def no_native_cell_spaces(request):
    needs_cells = request.path.parent.name == "cells" or request.path.stem == "test_cdpp"
    if needs_cells and "native" in getattr(getattr(request.node, "callspec", None), "params", {}).values():
        pytest.skip("the native target has no cell spaces")
