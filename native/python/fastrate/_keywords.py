"""The keywords of the functions, for type checkers."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Optional, TypedDict, Union

from numpy.typing import ArrayLike

Budgets = Iterable[Mapping[str, Any]]
Exclusive = Union[Literal["stations"], Iterable[ArrayLike]]


class ProblemKeywords(TypedDict, total=False):
    carriers: Optional[ArrayLike]
    noise: Optional[ArrayLike]
    total_power: Optional[ArrayLike]
    max_power: Optional[ArrayLike]
    max_carrier_power: Optional[ArrayLike]
    budgets: Optional[Budgets]
    serving: Optional[ArrayLike]
    station_power: Optional[ArrayLike]
    exclusive: Optional[Exclusive]
    weights: Optional[ArrayLike]
    min_rates: Optional[ArrayLike]
    sinr_gap: Optional[ArrayLike]
    self_interference: Optional[ArrayLike]
    max_sinr: Optional[ArrayLike]
    objective: str
    inefficiency: Optional[ArrayLike]
    circuit_power: Optional[ArrayLike]
    time_sharing: bool
    rate_table: Optional[ArrayLike]
    power_levels: Optional[ArrayLike]


class OptionKeywords(TypedDict, total=False):
    method: str
    absolute_gap: Optional[float]
    relative_gap: Optional[float]
    time_limit: Optional[float]
    node_limit: Optional[int]
    search_memory: Optional[int]
    threads: Optional[int]
    paper_settings: bool
    seed: int


class Keywords(ProblemKeywords, OptionKeywords, total=False):
    pass
