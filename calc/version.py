"""The program's version, which the build, the releases and the errata all go by."""

__version__ = "0.7.0"
