"""The error that the survey library raises."""

from kensan.errors import KensanError


class SurveyError(KensanError, ValueError):
    """Observations or arguments for which a computation has no answer."""
