"""Studies, audits and surveys of bounds as tables, exports and pages."""
