"""Classic and Parallel DEVS simulation, with the standard library only. The names in `__all__` are public."""

from math import inf as INFINITY

from .atomic import AtomicDEVS
from .coupled import CoupledDEVS
from .errors import SimulationError
from .ports import Port
from .simulator import Simulator

__all__ = ["INFINITY", "AtomicDEVS", "CoupledDEVS", "Port", "SimulationError", "Simulator"]
