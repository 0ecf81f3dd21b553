"""Sets from the model objects of other libraries, one module a library.

Each reader lists the kinds of part that it understands, and refuses any other by name.
"""
