"""The one home of angle wrapping."""

import math

ARCSEC_PER_DEG = 3600


def wrap_azimuth_deg(angle_deg: float) -> float:
    """Return the same direction as an angle from 0° up to, but not including, 360°."""
    wrapped = float(angle_deg) % 360.0
    # A tiny negative angle rounds up to the full circle.
    return 0.0 if wrapped == 360.0 else wrapped


def wrap_signed_deg(angle_deg: float) -> float:
    """Return the same direction as an angle above -180° and up to 180°, with no rounding error."""
    wrapped = math.remainder(angle_deg, 360.0)
    return 180.0 if wrapped == -180.0 else wrapped + 0.0  # Adding zero turns -0.0 into 0.0.
