"""A list of edges or transitions, read as the matrix of its graph.

`lines` splits the text into cells, as the tables of `files` are split. `columns` finds the header
and what each column holds, and `graph` makes the matrix. Whatever rests on a guess gets a note.
"""
