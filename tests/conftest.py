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
