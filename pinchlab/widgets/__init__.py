"""Explorers: figures that follow their sliders. End a notebook cell with one to show it."""

from pinchlab.widgets._dt_min import DtMinExplorer

__all__ = ["DtMinExplorer"]
