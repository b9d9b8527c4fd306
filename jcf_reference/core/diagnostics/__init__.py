"""The warnings. The algorithms make records, and only `wording` turns them into sentences.

To add a kind of warning:

1. Give it a row in `wording.WORDING`, and one in the manual's table of diagnostics.
2. Make its `record.Diagnostic` where the fault can be seen. For the answer of the default method
   that is `beyond.diagnosis.diagnose`. A function of a result calls `record.warn` itself.

`modular_check` is the one test that the answers of all methods pass through.
"""
