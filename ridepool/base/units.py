"""The units that measurements and stored columns are given in."""

TIME_UNIT = "s, or model time unit"
RATE_UNIT = "per hour, or per model time unit"
SHARE = "share, 0 to 1"
RATIO = "dimensionless"
FLAG = "0 or 1"
TEXT = "text"
DIGEST = "digest"
