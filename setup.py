"""Compiles the one hot loop. Without a C compiler the build goes on, and that module runs as plain Python."""

from Cython.Build import cythonize
from setuptools import Extension, setup

# The Python annotations are for mypy. The C types are in the .pxd file beside the module.
DIRECTIVES = {"annotation_typing": False, "infer_types": True, "cdivision": True}
DIRECTIVES |= {"boundscheck": False, "initializedcheck": False, "wraparound": False}

search = Extension("exactfacet.integer.nodes.nogoods", ["exactfacet/integer/nodes/nogoods.py"])
extensions = cythonize([search], build_dir="build", compiler_directives=DIRECTIVES)
for extension in extensions:
    extension.optional = True
setup(ext_modules=extensions)
