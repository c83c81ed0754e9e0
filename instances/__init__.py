"""The five problems, their schedules and the checker."""

from .checker import Verdict, check
from .errors import InfeasibleScheduleError, InputError, WrongClaimError
from .problems.base import Instance, Published
from .problems.description import Problem
from .problems.early_tardy import EarlyTardy
from .problems.hybrid_flow_shop import HybridFlowShop
from .problems.open_shop import OpenShop
from .problems.parallel import TardyJobs
from .problems.weighted_tardiness import WeightedTardiness
from .schedule import Operation, Schedule

__all__ = [
    "EarlyTardy",
    "HybridFlowShop",
    "InfeasibleScheduleError",
    "InputError",
    "Instance",
    "OpenShop",
    "Operation",
    "Problem",
    "Published",
    "Schedule",
    "TardyJobs",
    "Verdict",
    "WeightedTardiness",
    "WrongClaimError",
    "check",
]
