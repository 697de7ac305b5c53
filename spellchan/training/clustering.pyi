from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from spellchan.lm.table import Integers

MAX_CLASSES: int

def cluster_words(chunks: Iterable[Integers], vocabulary_size: int, classes: int, fixed: int) -> NDArray[np.uint16]: ...
