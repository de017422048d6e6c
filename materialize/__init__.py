"""An OWL reasoner that writes what follows, and answers SPARQL with certain answers."""

from importlib import import_module
from typing import TYPE_CHECKING

from materialize.errors import (
    IncompleteError,
    IncompleteWarning,
    InconsistentError,
    InputError,
    MaterializeError,
)

__version__ = "0.1.0"
__all__ = [
    "IncompleteError",
    "IncompleteWarning",
    "InconsistentError",
    "InputError",
    "KnowledgeBase",
    "MaterializeError",
    "expand",
    "load",
    "open",
    "sync_reasoner",
]

# The rest is imported on first use, so that a command pays only for the stages that it runs.
_MODULES = {
    "KnowledgeBase": "materialize.knowledge_base",
    "load": "materialize.knowledge_base",
    "open": "materialize.knowledge_base",
    "expand": "materialize.adapters.rdflib_expand",
    "sync_reasoner": "materialize.adapters.owlready2_sync",
}

if TYPE_CHECKING:
    from materialize.adapters.owlready2_sync import sync_reasoner
    from materialize.adapters.rdflib_expand import expand
    from materialize.knowledge_base import KnowledgeBase, load, open
else:

    def __getattr__(name):
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULES[name]), name)

    def __dir__():
        return __all__
