"""The paper's integer program, solved by any PuLP solver."""

from ualb.models.mip.method import check_settings, solve, write_model

__all__ = ["check_settings", "solve", "write_model"]
