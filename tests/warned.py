"""Select warnings by their records, and never by their wording."""

import warnings
from contextlib import contextmanager

from jcf_reference import JordanWarning


@contextmanager
def tolerating(*kinds):
    """Collect the warnings, which must all be of these kinds. It decorates a test too."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", JordanWarning)
        yield caught
    assert {warning.message.diagnostic.kind for warning in caught} <= set(kinds)


@contextmanager
def warns(*kinds, remedy=None):
    """Expect a warning of each of these kinds, and no other. The first may need a remedy."""
    with tolerating(*kinds) as caught:
        yield caught
    records = [warning.message.diagnostic for warning in caught]
    assert {record.kind for record in records} == set(kinds)
    assert remedy in (None, records[0].remedy)


def told(call):
    """The result, and the records of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", JordanWarning)
        return call(), [warning.message.diagnostic for warning in caught]


def kinds(records):
    return {record.kind for record in records}


def options(records):
    """The names of the arguments that their remedies set."""
    return {name for record in records for name in record.remedy}
