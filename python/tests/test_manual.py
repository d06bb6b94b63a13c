import re
import subprocess
import sys
from pathlib import Path

import convoy
import pytest

PAGES = ["README.md", "python/README.md", "docs/python.md", "docs/learning.md", "docs/traci.md"]


@pytest.mark.parametrize("page", PAGES)
def test_a_pages_python_runs_in_order(repository, page):
    blocks = re.findall(r"```python\n(.*?)```", (repository / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    Path("page.py").write_text("\n".join(blocks), encoding="utf-8")
    subprocess.run([sys.executable, "-W", "error", "page.py"], check=True)


def test_every_method_that_the_manual_names_exists(repository):
    text = "".join((repository / page).read_text(encoding="utf-8") for page in PAGES)
    for prefix, owner in [("sim", convoy.Simulation), ("convoy", convoy), ("context", convoy.AppContext)]:
        names = set(re.findall(rf"`{prefix}\.(\w+)", text))
        assert names and {name for name in names if not hasattr(owner, name)} == set()


def test_the_wheel_links_to_no_graphics_library():
    native = Path(convoy._native.__file__).read_bytes()
    assert b"libc.so" in native or sys.platform != "linux"
    assert not re.search(rb"lib(X11|xcb|vulkan|wayland|E?GL)[\w-]*\.so", native)
