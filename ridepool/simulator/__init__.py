"""The compiled dispatchers, the protocol of a run, and its measurements."""
