"""The exercises' checkers, and endless practice problems."""

from pinchlab.course._feedback import Feedback
from pinchlab.course._practice import Practice, practice, write_class_set
from pinchlab.course._sheet import Sheet, exercises

__all__ = ["Feedback", "Practice", "Sheet", "exercises", "practice", "write_class_set"]
