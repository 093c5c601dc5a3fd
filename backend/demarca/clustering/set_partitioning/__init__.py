"""Choose columns that cover every row exactly once, at the least cost."""

from demarca.clustering.set_partitioning.problem import PartitionProblem, SideRow
from demarca.clustering.set_partitioning.shortlist import Partition
from demarca.clustering.set_partitioning.solve import Backend, PartitionResult, solve_partition

__all__ = [
    "Backend",
    "Partition",
    "PartitionProblem",
    "PartitionResult",
    "SideRow",
    "solve_partition",
]
