import inspect
import re

import runoff
from tests.support.processes import ROOT


def test_every_public_name_loads_and_has_its_own_docstring():
    for name in set(runoff.__all__) - {"__version__"}:
        found = getattr(runoff, name)
        assert found.__name__ == name
        # A dataclass without a docstring is given its signature for one.
        assert not (inspect.getdoc(found) or f"{name}(").startswith(f"{name}("), name


def test_type_checkers_and_the_manual_know_the_same_names():
    imports = re.findall(r"from runoff\.\S+ import (.+)", inspect.getsource(runoff))
    assert sorted(", ".join(imports).split(", ")) == sorted(runoff.__all__)
    table = (ROOT / "docs" / "library.md").read_text(encoding="utf-8").partition("## Names")[2]
    assert sorted(re.findall(r"`(\w+)`", table)) == sorted(runoff.__all__)
