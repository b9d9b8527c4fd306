"""Read a square matrix as people save or paste it.

`streams` unpacks a file, and `reader` tells its format, within `limits`. Each format offers its
`variables`, and one is chosen before it is loaded. Text goes from `decoding` through `text` to
`statements`, `literals` and `brackets` (code) or to `displays`, `delimited` and `table` (rows and
columns). Both ways end in cells, which `numbers` reads with the `tokens` and the grammar of
`arithmetic`.
"""

from jcf_tools.files.errors import MatrixFileError, MatrixFileWarning
from jcf_tools.files.reader import read_matrix

__all__ = ["MatrixFileError", "MatrixFileWarning", "read_matrix"]
