"""What earlier releases promised: their import paths work, and the results that they stored open.

`stored` is the format in which a result is pickled, and `migration` reads those of versions 1
and 2, which named private classes. `paths` keeps the modules that old programs and pickles name.
"""

import copyreg

from jcf_reference.released import migration, paths, stored


def install() -> None:
    """Teach `pickle` both formats, and put the old modules in place."""
    for cls in stored.PICKLED:
        copyreg.pickle(cls, stored.reduce)
    for name in migration.MIGRATED.split():
        stored.CLASSES[name].__setstate__ = migration.migrate  # only old pickles call it
    paths.keep_old_modules()
