from collections.abc import Iterable

from ._single.problem import Problem
from ._single.soundness import Counterexample

class Rule:
    def prepare(self, problem: Problem) -> bool | None: ...

def get_include() -> str: ...
def find_counterexample(
    rule: Rule, problems: Iterable[Problem] | None = None, *, trials: int = 2000, seed: int = 0
) -> Counterexample | None: ...
