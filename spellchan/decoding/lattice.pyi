from typing import final

from typing_extensions import disjoint_base

@final
class AnnotatedText: ...

@final
class CandidateList: ...

@final
class Lattice: ...

@disjoint_base
class Proposer: ...
