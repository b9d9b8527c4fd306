"""The warnings. The algorithms make records, and only `wording` turns them into sentences.

To add a kind of warning:

1. Give it a row in `wording.WORDING`, and one in the manual's table of diagnostics.
2. Make its `record.Diagnostic`. For the default method that is in `beyond.diagnosis.diagnose`,
   and for the paper's in `paper.numjcf.attempts`. A function of a result calls `record.warn`.
3. If it can befall a small, plain matrix, `jcf_fast` must no longer call that one quiet.

`modular_check` tests the answers of both methods against exact data. `notes` lets a caller watch
the steps of an algorithm.
"""
