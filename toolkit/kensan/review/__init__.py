"""Serving a report on loopback, and saving what is decided in it."""

from kensan.review.server import ReviewServer

__all__ = ["ReviewServer"]
