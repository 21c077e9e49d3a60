"""The paper's integer program with our additions, solved by SCIP or any PuLP solver."""

from ualb.models.mip.design import PLAIN, Design
from ualb.models.mip.method import check_settings, solve
from ualb.models.mip.writing import write_model

__all__ = ["PLAIN", "Design", "check_settings", "solve", "write_model"]
