"""Why something follows: a minimal set of asserted statements, and a proof from them.

The kernels record no provenance. Candidates are gathered around the goal, and small fresh runs of
the reasoner say which of them can be dropped.
"""

from materialize.explain.explainer import Explainer
from materialize.explain.explanation import Explanation

__all__ = ["Explainer", "Explanation"]
