"""The Jordan form in exact arithmetic. This goes beyond the paper, but follows its steps.

A rational matrix is first multiplied by its common denominator. All that follows is in integers:
every polynomial is monic, and every rational eigenvalue is an integer.

| File | Finds |
|---|---|
| `stage_one` | The minimal polynomials p₁, p₂, … of §6, and from them the blocks |
| `roots` | The eigenvalues, each in a disc as small as is asked |
| `spectrum` | Both together, for a complex matrix too |
| `heads` | The integer vectors that generate the Jordan chains |
| `basis` | X: in integers, or rounded where the eigenvalues are irrational |
| `modes` | The terms of e^(tA) and A^k, as `algebraic` numbers; `precise` rounds them |
| `functions` | Powers, projectors, the nilpotent part and the Drazin inverse |
| `closed` | Eigenvalues and chains with radicals, for the worked solution and the real form |
| `similarity` | A small integer P with A P = P B |

`kernels` lists the heavy steps, which `jcf_fast` hands to FLINT.
"""
