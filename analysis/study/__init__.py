"""A rig with its logs, pins and fit, in one file."""

from analysis.study.archive import SUFFIX, check_study_bytes, is_study, read_study, write_study
from analysis.study.contents import Study, StudyDay, StudyFit, StudyPin, Use

__all__ = [
    "SUFFIX",
    "Study",
    "StudyDay",
    "StudyFit",
    "StudyPin",
    "Use",
    "check_study_bytes",
    "is_study",
    "read_study",
    "write_study",
]
