"""Build with: python setup.py build_ext --inplace"""

from setuptools import Extension, setup

import eno

setup(ext_modules=[Extension("c_host", ["c_host.c"], include_dirs=[eno.get_include()])])
