"""Test your own separator: cases with exact answers, a grader, a shrinker, and Hypothesis strategies.

`__init__.pyi` lists the public names. Hypothesis is needed for the strategies alone.
"""

from exactfacet.public_names import export_lazily

export_lazily(globals())
