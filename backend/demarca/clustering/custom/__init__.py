"""Connected vertex clustering with the user's own variables, constraints and objective."""

from demarca.clustering.custom.model_file import read_model
from demarca.clustering.custom.problem import ClusterProblem
from demarca.clustering.custom.solve import cluster

__all__ = ["ClusterProblem", "cluster", "read_model"]
