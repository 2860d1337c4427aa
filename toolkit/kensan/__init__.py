"""Digitize historical numerical documents, recompute them, and report the errata."""

__version__ = "0.1.0"
