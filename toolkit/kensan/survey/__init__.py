"""Surveying and geodetic computation: pure functions, with the units in their names.

Import the module for the subject, as in ``from kensan.survey import bearings, traverse``.

One convention holds throughout. Plane coordinates are ``(east_m, north_m)``, and azimuths are in
degrees, clockwise from north. A misclosure is what was observed minus what should be; a
correction is what must be added. Observations that have no solution raise ``errors.SurveyError``.
"""
