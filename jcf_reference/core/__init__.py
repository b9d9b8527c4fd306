"""What every method shares. Nothing here chooses a Jordan structure.

| Here | Holds |
|---|---|
| `arrays`, `scaled`, `errors` | Array types and helpers, matrices that cannot overflow, the error |
| `errstate` | Keeps the caller's `numpy.errstate` from changing a result |
| `series` | Taylor series, for partial fractions and shifts of the variable |
| `work` | The bound on the work of a call, and what its steps count for |
| `characteristics` | §2: Segre and Weyr characteristics, staircases, codimension |
| `kernels` | The hot loops. A call ``kernels.name(…)`` goes there, or to its twin in `jcf_fast`. |
| `diagnostics` | The warnings, as records, and their wording |
| `forms` | From the scaled matrix to the `Solution` in which each method ends, and its basis X |
"""
