# What the front end of every kernel does: choose the arithmetic, and check the shapes.

cdef inline object common_type(tuple arrays):
    """`complex` if any array is, and otherwise `float`."""
    for array in arrays:
        if array.dtype.kind == "c":
            return complex
    return float


cdef inline int require(bint condition, str message) except -1:
    """The loops check no index, so shapes that do not fit must stop here."""
    if not condition:
        raise ValueError(message)
    return 0


cdef inline Py_ssize_t order(object A) except -1:
    """The order of a matrix that must be square."""
    rows, columns = A.shape
    require(rows == columns, "the matrix must be square")
    return rows
