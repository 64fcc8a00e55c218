"""Reports to take away: an Excel workbook, or one HTML page with the figures."""

from pinchlab.report._writing import write_report

__all__ = ["write_report"]
