import pytest
from support import write

from devsmith.metamodel.loading import examine

MARK = "‸"


@pytest.fixture
def findings(tmp_path):
    return lambda text: examine(write(tmp_path, text))[1]


@pytest.fixture
def expect(tmp_path):
    """Asserts that a model has one finding, at the place marked ‸, whose message and hint hold `words`."""

    def check(text, words, severity="error"):
        before = write(tmp_path, text).read_text(encoding="utf-8").partition(MARK)[0]
        found = examine(write(tmp_path, text.replace(MARK, "")))[1]
        found = [finding for finding in found if finding.severity in ("error", severity)]
        assert [finding.severity for finding in found] == [severity], found
        assert words in f"{found[0].message}; {found[0].hint}"
        assert found[0].position[1:] == (before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1)

    return check
