"""A decision procedure for OWL 2 DL, the description logic SROIQ(D).

    tableau = Tableau(axioms, terms, data_properties)
    tableau.find_model()                              # None: the axioms are inconsistent
    tableau.find_model(inside=[a], outside=[b])       # None: a is a subclass of b
    tableau.find_model(assertions=[ClassAssertion(Not(b), x)])   # None: x is a b

`None` is always right. A `Model` is right if it is `exact`, and then whatever is false in it is
not entailed.
"""

from materialize.tableau.model import ROOT, Model
from materialize.tableau.tableau import Tableau

__all__ = ["ROOT", "Model", "Tableau"]
