"""Find a station that weighs more than a certificate allows, or show that there is none.

Only `allowed` says what fits. Everything else relaxes it, so it can miss no station, and what it finds is put to
`allowed` before it counts.
"""
