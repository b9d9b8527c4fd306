"""What to warn of in an answer, and which option would help. Nothing here changes the answer.

`diagnose` puts the records together. `tolerance` tries other tolerances, and `scale` tries
``balance=True``, so each remedy in a record has been tried on the matrix, or with
``balance=True`` on the diagonal block that it concerns.
"""
