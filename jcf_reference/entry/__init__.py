"""From the user's arguments to the algorithms: check them, scale them, and choose the method.

`solve` serves the Jordan and staircase forms. The other files serve one public name each.
"""
