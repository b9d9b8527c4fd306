from jcf_reference.arrays import Indices, Matrix
from jcf_reference.structure.characteristics import Partition

def jordan_chains(T: Matrix, weyr: Partition, H: Matrix) -> tuple[Matrix, Indices]: ...
def scale_chains(
    X: Matrix, exponents: Indices, blocks: Indices, scale: int
) -> tuple[Matrix, float]: ...
