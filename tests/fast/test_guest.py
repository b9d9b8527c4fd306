"""jcf as a guest in a program. Each test has a process of its own, so as to know its threads."""

import subprocess
import sys
import textwrap

PRELUDE = """
import threading
import numpy as np
import jcf_fast as jcf
from threadpoolctl import threadpool_info, threadpool_limits

def counts():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

class Spy:
    def __init__(self, function, n=20):
        self.function, self.shape = function, (n, n)

    def __array__(self, dtype=None, copy=None):
        self.function()
        return np.eye(2)

threadpool_limits(2, "blas")
"""


def printed(code, prelude=PRELUDE):
    words = [sys.executable, "-c", prelude + textwrap.dedent(code)]
    done = subprocess.run(words, capture_output=True, text=True, timeout=120, check=False)
    assert "Traceback" not in done.stderr, done.stderr
    return done.stdout.split()


def test_alone_it_holds_blas_to_one_thread_and_then_lets_go():
    assert printed("""
        show = lambda: print(counts())
        jcf.jordan_form(Spy(show))
        jcf.jordan_form(Spy(show, n=5000))
        jcf.jordan_forms([Spy(show)], progress=True)
        try:
            jcf.jordan_form([[1, 2]])
        except ValueError:
            print(counts(), threading.active_count())
    """) == ["{1}", "{2}", "{1}", "{2}", "1"]


def test_a_limit_of_the_users_that_overlaps_a_call_works_and_is_undone():
    assert (
        printed("""
        for call in jcf.jordan_form, lambda A: jcf.jordan_forms([A]):
            inside, go_on = threading.Event(), threading.Event()
            other = threading.Thread(target=call, args=[Spy(lambda: (inside.set(), go_on.wait()))])
            other.start()
            inside.wait()
            with threadpool_limits(1):
                go_on.set()
                other.join()
                print(counts())
            print(counts())
    """)
        == ["{1}", "{2}"] * 2
    )


def test_a_batch_outlives_the_main_thread():
    code = """
        import threading
        import jcf_fast as jcf

        def late():
            threading.main_thread().join()
            print(*(form.codimension for form in jcf.jordan_forms([[[1, 1], [0, 1]]] * 3)))

        threading.Thread(target=late).start()
    """
    assert printed(code, prelude="") == ["1"] * 3
