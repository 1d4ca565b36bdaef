"""Finite elements for thin structures under pressure."""

import lazy_loader

from platefem.version import __version__ as __version__

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
