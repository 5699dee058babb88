"""Reports as single HTML files that need no network and no scripts."""

from .document import Block, page

__all__ = ["Block", "page"]
