"""--json lists the records that the library gives."""

import json

import numpy as np
import pytest
from doubtful import DOUBTFUL
from warned import told

from jcf_tools.cli import main


@pytest.mark.parametrize("kind", DOUBTFUL)
def test_json_holds_each_record_with_the_message_that_was_shown(jcf, kind, tmp_path, capsys):
    (A, options), path = DOUBTFUL[kind], tmp_path / "A.npy"
    np.save(path, A)
    flags = [f"--{name}" if v is True else f"--{name}={v}" for name, v in options.items()]
    assert main([str(path), "--json", "--backend", jcf.__name__.removeprefix("jcf_"), *flags]) == 0
    out, err = capsys.readouterr()
    said = told(lambda: jcf.jordan_structure(A, **options))[1]
    assert said[0].kind == kind
    for listed, record in zip(json.loads(out)["diagnostics"], said, strict=True):
        assert f"warning: {listed.pop('message')}\n" in err
        z = record.eigenvalue
        eigenvalue = None if z is None else [z.real, z.imag]
        assert listed == {"kind": record.kind, "eigenvalue": eigenvalue, "remedy": record.remedy}
