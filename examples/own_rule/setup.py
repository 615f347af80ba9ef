from Cython.Build import cythonize
from setuptools import setup

import bsp.rules

setup(ext_modules=cythonize("my_rules.pyx", include_path=[bsp.rules.get_include()], language_level=3))
