import shutil
import subprocess
import sys
from pathlib import Path

import jcf_fast


def test_a_missing_extension_says_how_to_build(tmp_path):
    binaries = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(Path(jcf_fast.__file__).parent, tmp_path / "jcf_fast", ignore=binaries)
    script = f"import sys; sys.path.insert(0, {str(tmp_path)!r}); import jcf_fast"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    last = run.stderr.splitlines()[-1]
    assert last.startswith("ModuleNotFoundError")
    assert all(words in last for words in ("C compiler", "make build", "jcf_reference"))
