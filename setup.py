"""Builds the compiled core where there is a compiler. All else is in `pyproject.toml`."""

import os
from glob import glob

from setuptools import Extension, setup

FOLDER = "runtime/beryl_runtime/core/src"
FLAGS = ["/std:c11"] if os.name == "nt" else ["-std=c11", "-O3", "-fvisibility=hidden"]

setup(
    ext_modules=[
        Extension(
            "beryl_runtime.core._core",
            sorted(glob(f"{FOLDER}/**/*.c", recursive=True)),
            depends=sorted(glob(f"{FOLDER}/*.h")),
            extra_compile_args=FLAGS,
            optional=True,
        )
    ]
)
