"""Exceptional points: the parameters at which a family A(p) has a Jordan block.

Start at `nearest.nearest_point`.

| File | Does |
|---|---|
| `family` | The user's function in units that suit it, and its derivatives |
| `spectrum` | The distinct eigenvalues at one p, how fast they move, and which may meet first |
| `system` | The paper's system (19) with p among the unknowns, and Gauss–Newton on it |
| `locate` | From a start to a solution, with its error and its true blocks |
| `starts` | From which x, and with which staircase, the search begins |
| `nearest` | The nearest of many solutions |
| `discriminant`, `scan` | All points on an interval or in a rectangle |
| `curve` | A line of points in a plane of parameters |
| `puiseux` | How the eigenvalue splits |

Here the parameters are a real vector x. A complex one takes two entries, so that a family need
not be analytic.
"""
