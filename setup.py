import json
from pathlib import Path

from setuptools import find_packages, setup

HERE = Path(__file__).parent
TOOL = json.loads((HERE / "ocrd_hwsep" / "ocrd-tool.json").read_text(encoding="utf-8"))

setup(
    name="ocrd_hwsep",
    version=TOOL["version"],
    description="Tell handwriting from print in OCR-D workspaces, and route each to its recogniser",
    long_description=(HERE / "README.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    license="Apache-2.0",
    python_requires=">=3.10",
    packages=find_packages(include=["ocrd_hwsep", "ocrd_hwsep.*"]),
    package_data={
        "ocrd_hwsep": [
            "ocrd-tool.json",
            "py.typed",
            "models/*.npz",
            "layers/ink.npz",
            "report/assets/*",
            "training/synthesis/*.txt",
        ]
    },
    install_requires=[
        "click>=8.1",
        "flask>=2.2",
        "fonttools>=4.40",
        "imagecodecs>=2024.6.1",
        "img2pdf>=0.5",
        "lightgbm>=4.0",
        "lxml>=5.0",
        "numba>=0.59",
        "numpy>=1.26",
        "ocrd>=3.13",
        "onnxruntime>=1.17",
        "opencv-python-headless>=4.8",
        "pebble>=5.0",
        "pikepdf>=9.0",
        "pillow>=11.3",
        "pypdfium2>=4.30",
        "requests>=2.30",
        "scikit-learn>=1.4",
        "scipy>=1.11",
        "shapely>=2.0",
        "threadpoolctl>=3.1",
        "tifffile>=2024.8.30",
        "urllib3>=2.2",
    ],
    extras_require={
        "read": ["ocrd_tesserocr>=0.21"],
        "hand": ["ocrd_kraken>=1"],
        "heic": ["pillow-heif>=1.0"],
        "map": ["torch>=2.2"],
        "dev": [
            "hypothesis",
            "import-linter",
            "marionette-driver",
            "mypy",
            "ocrd_tesserocr",
            "pillow-heif",
            "playwright",
            "pytest",
            "pytest-xdist",
            "rapidfuzz",
            "ruff",
            "scikit-image",
            "uv",
        ],
    },
    entry_points={
        "console_scripts": [
            "hwsep=ocrd_hwsep.cli:main",
            "ocrd-hwsep-classify=ocrd_hwsep.processors.classify:main",
            "ocrd-hwsep-split=ocrd_hwsep.processors.split:main",
            "ocrd-hwsep-merge=ocrd_hwsep.processors.merge:main",
        ]
    },
)
