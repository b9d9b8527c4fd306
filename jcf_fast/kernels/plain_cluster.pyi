from jcf_reference.core.arrays import Matrix, Partition

def solve_plain_cluster(
    A: Matrix,
    Z: Matrix,
    S: Matrix,
    R: Matrix,
    B: Matrix,
    mean: complex,
    size: float,
    weakest: float,
) -> tuple[Matrix, complex, Partition] | None: ...
