"""Longitudinal beam dynamics in synchrotrons: the libraries of Blond.Workbench, from Python.

Types have the names that they have in C#, and members and arguments are in snake case. Values are in SI units and eV.
"""

from blond_ws import api
from blond_ws._elements import ParticleBlock
from blond_ws._errors import BlondWarning, InputException, TrackingException
from blond_ws.api import *  # noqa: F403

__all__ = ["BlondWarning", "InputException", "ParticleBlock", "TrackingException"]
__all__ += api.__all__
