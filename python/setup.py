"""Generates birook.v1 from the repository's .proto files, so that the two cannot drift apart."""

import subprocess
import sys
from pathlib import Path

from setuptools import setup

HERE = Path(__file__).resolve().parent
PROTO, SOURCE = HERE.parent / "proto", HERE / "src"

# A source distribution has no .proto files, but holds what was generated from them.
if PROTO.is_dir():
    files = [f"birook/v1/{name}.proto" for name in ("cluster", "search", "status")]
    options = ["--proto_path=.", f"--python_out={SOURCE}", f"--pyi_out={SOURCE}"]
    subprocess.run([sys.executable, "-m", "grpc_tools.protoc", *options, *files], cwd=PROTO, check=True)
    (SOURCE / "birook" / "v1" / "__init__.py").touch()

setup()
