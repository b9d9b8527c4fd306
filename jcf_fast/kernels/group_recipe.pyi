from jcf_reference.arrays import Matrix, Partition

def run_group_recipe(
    A: Matrix,
    Z: Matrix,
    S: Matrix,
    R: Matrix,
    B: Matrix,
    mean: complex,
    size: float,
    weakest: float,
) -> tuple[Matrix, complex, Partition] | None: ...
