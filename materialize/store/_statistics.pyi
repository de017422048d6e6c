from materialize.read._quads import Quads
from materialize.vocabulary import Term

def count_distinct(
    parts: list[Quads], sizes: dict[Term, int], terms: int, of_subjects: bool
) -> dict[Term, int]:
    """How many distinct subjects, or objects, each predicate has in all the parts together.

    `sizes` holds the exact number of quads of every predicate, and `terms` the number of terms.
    """
